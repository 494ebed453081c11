"""The reports' filters, read from the URL. Anything that needs the same figures builds the same form."""

from datetime import date, datetime, timedelta
from functools import cached_property
from urllib.parse import urlencode

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, DayField, TextField
from dashboard.reports.labels import ACCOUNT_LABELS, account_label
from plugipay.core import times
from plugipay.core.currencies import EXPONENTS, HOME_CURRENCY, home_first
from plugipay.core.db.filters import filter_given
from plugipay.ledger.accounts import GATEWAY_PREFIX
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.reports.period import (
    MAX_DAYS,
    MAX_YEARS,
    Period,
    PeriodUnit,
    entries_between,
    start_of,
    today,
)
from plugipay.ledger.selectors import Balance, balances_of, currencies_posted
from plugipay.workspaces.tenancy import Tenant


class RangeFilters(DashboardForm):
    start = DayField(label=_("From date"), required=False)
    end = DayField(label=_("To date"), required=False)

    def __init__(self, tenant: Tenant, query: QueryDict) -> None:
        super().__init__(query.dict(), auto_id="filter_%s")
        self.tenant, self.zone = tenant, tenant.workspace.zone
        # A link may name a currency that has no entries yet; its report is empty, not an error.
        offered = {HOME_CURRENCY, *currencies_posted(tenant), *({query.get("currency")} & EXPONENTS.keys())}
        self.currencies = sorted(map(str, offered), key=home_first)
        chosen = {name: query[name] for name in ("start", "end", "currency") if query.get(name)}
        # What the other tabs take over.
        self.carried_query = f"?{urlencode(chosen)}" if chosen else ""

    def offer(self, name: str, label: object, choices: list[tuple[str, object]]) -> None:
        self.fields[name] = forms.ChoiceField(label=str(label), choices=choices, required=False)

    def presets(self) -> list[tuple[object, str, str]]:
        """Labels, with their first and last days as the URL writes them."""
        now = today(self.zone)
        month, year = start_of("month", now), start_of("year", now)
        last_month, last_year = month - timedelta(days=1), year - timedelta(days=1)
        ranges = [
            (_("This month"), month, now),
            (_("Last month"), start_of("month", last_month), last_month),
            (_("This quarter"), month.replace(month=month.month - (month.month - 1) % 3), now),
            (_("This year"), year, now),
            (_("Last year"), start_of("year", last_year), last_year),
        ]
        return [(label, first.isoformat(), last.isoformat()) for label, first, last in ranges]

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            self.add_error("end", _("The last day cannot be before the first."))


class ReportFilters(RangeFilters):
    """A period and one currency. A blank date is filled in, so that the form shows what the figures cover."""

    period: Period

    def __init__(self, tenant: Tenant, query: QueryDict, *, default: PeriodUnit = "month") -> None:
        super().__init__(tenant, query)
        self.default = default
        self.offer("currency", _("Currency"), [(code, code) for code in self.currencies])

    @property
    def chosen_currency(self) -> str:
        return self.cleaned_data["currency"] or HOME_CURRENCY

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        self.period = period = Period.between(start, end, self.zone, default=self.default)
        self.data = {**self.data, "start": period.first_day.isoformat(), "end": period.last_day.isoformat()}
        if period.is_reversed:
            self.add_error("end", _("The last day cannot be before the first."))
        elif period.day_count > MAX_DAYS:
            self.add_error("start", _("Choose a period of %(years)s years or less.") % {"years": MAX_YEARS})


class LedgerFilters(RangeFilters):
    """With nothing chosen, every entry in every currency."""

    q = TextField(label=_("Search"), max_length=200)

    def __init__(self, tenant: Tenant, query: QueryDict) -> None:
        super().__init__(tenant, query)
        self.fields["q"].widget = forms.SearchInput({"placeholder": _("Invoice or refund number")})
        gateways = LedgerEntry.within(tenant).filter(code__startswith=GATEWAY_PREFIX).order_by("code")
        codes = [*gateways.values_list("code", flat=True).distinct(), *ACCOUNT_LABELS]
        self.offer("account", _("Ledger account"), [("", _("All")), *((c, account_label(c)) for c in codes)])
        self.offer("currency", _("Currency"), [("", _("All")), *((code, code) for code in self.currencies)])

    def presets(self) -> list[tuple[object, str, str]]:
        return [(_("All time"), "", ""), *super().presets()]

    def entries(self) -> QuerySet[LedgerEntry]:
        if not self.is_valid():
            return LedgerEntry.within(self.tenant).none()
        first: date | None = self.cleaned_data["start"]
        start = times.start_of_day(first, self.zone) if first else None
        entries = filter_given(
            entries_between(self.tenant, start, self._end, self.cleaned_data["currency"]),
            code=self.cleaned_data["account"] or None,
        )
        return filter_given(entries, memo__icontains=self.cleaned_data["q"] or None)

    def balances(self) -> list[Balance]:
        """As they stood on the last day, which takes in everything before the first."""
        if not self.is_valid():
            return []
        return balances_of(entries_between(self.tenant, None, self._end, self.cleaned_data["currency"]))

    @cached_property
    def _end(self) -> datetime | None:
        last: date | None = self.cleaned_data["end"]
        return times.end_of_day(last, self.zone) if last else None
