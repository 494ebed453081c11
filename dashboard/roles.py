"""What each role may do."""

from enum import StrEnum

from plugipay.workspaces.models import Membership


class Permission(StrEnum):
    VIEW = "view"
    # Day-to-day work: invoices, receipts, customers and their mail.
    BILL = "bill"
    # Settings, keys, the team, and money going out.
    MANAGE = "manage"


Role = Membership.Role
PERMISSIONS: dict[str, frozenset[Permission]] = {
    Role.READ_ONLY: frozenset({Permission.VIEW}),
    Role.MEMBER: frozenset({Permission.VIEW, Permission.BILL}),
    Role.ADMIN: frozenset(Permission),
    Role.OWNER: frozenset(Permission),
}
