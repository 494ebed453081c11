"""The sidebar, and the tabs of its sections."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from dashboard.roles import Permission


@dataclass(frozen=True)
class Link:
    label: Promise
    url_name: str
    icon: str = ""
    needs: Permission = Permission.VIEW

    @property
    def url(self) -> str:
        return reverse(f"dashboard:{self.url_name}")


SECTIONS = [
    Link(_("Overview"), "overview", "home"),
    Link(_("Invoices"), "invoices", "invoice"),
    Link(_("Payments"), "payments", "card"),
    Link(_("Subscriptions"), "subscriptions", "repeat"),
    Link(_("Receipts"), "receipts", "receipt"),
    Link(_("Customers"), "customers", "people"),
    Link(_("Reports"), "reports", "chart"),
    Link(_("Mail log"), "mail", "mail"),
    Link(_("Developers"), "developers", "code", Permission.MANAGE),
    Link(_("Settings"), "settings", "settings", Permission.MANAGE),
]

PAYMENT_TABS = [
    Link(_("All payments"), "payments"),
    Link(_("To review"), "review"),
    Link(_("Refunds"), "refunds"),
    Link(_("Payment links"), "links"),
]

REPORT_TABS = [
    Link(_("Profit and loss"), "reports"),
    Link(_("Cash flow"), "reports-cash-flow"),
    Link(_("Aging"), "reports-aging"),
    Link(_("PPN by month"), "reports-ppn"),
    Link(_("Ledger"), "reports-ledger"),
]

DEVELOPER_TABS = [
    Link(_("Webhooks"), "developers"),
    Link(_("Deliveries"), "deliveries"),
    Link(_("Events"), "events"),
]

SETTINGS_TABS = [
    Link(_("Business"), "settings"),
    Link(_("Tax"), "settings-tax"),
    Link(_("Getting paid"), "settings-payments"),
    Link(_("Subscriptions"), "settings-subscriptions"),
    Link(_("Reminders"), "settings-reminders"),
    Link(_("Templates"), "settings-templates"),
    Link(_("Sender domain"), "settings-domain"),
    Link(_("Team"), "settings-team"),
    Link(_("API keys"), "settings-keys"),
]


def current_link(links: list[Link], path: str) -> Link | None:
    """The link whose address is the longest start of this path. The overview matches only itself."""
    matching = [
        link
        for link in links
        if path == link.url or (link.url_name != "overview" and path.startswith(link.url))
    ]
    return max(matching, key=lambda link: len(link.url), default=None)


def section_url(path: str) -> str:
    return (current_link(SETTINGS_TABS + PAYMENT_TABS + REPORT_TABS + SECTIONS, path) or SECTIONS[0]).url
