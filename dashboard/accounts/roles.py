"""The roles, in plain words."""

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from dashboard.roles import Role

ROLE_MEANINGS: dict[str, Promise] = {
    Role.OWNER: _("Can do everything, including adding and removing other owners."),
    Role.ADMIN: _("Can do everything, including settings, API keys and the team, except change owners."),
    Role.MEMBER: _("Can create and send invoices, record payments and manage customers. No settings."),
    Role.READ_ONLY: _(
        "Can view and download invoices and receipts, but change nothing. Suits an accountant."
    ),
}
