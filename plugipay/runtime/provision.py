"""A workspace with its owner and a key, as the command line makes them."""

import secrets
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.core.outbox.runner import due_jobs
from plugipay.workspaces.demo import seed_demo
from plugipay.workspaces.models import User, Workspace
from plugipay.workspaces.services.accounts import trust_address
from plugipay.workspaces.services.create_workspace import create_workspace
from plugipay.workspaces.services.keys import create_key
from plugipay.workspaces.tenancy import SYSTEM, Mode, Tenant

FIRST_OWNER = "owner@example.com"
FIRST_WORKSPACE = "My Business"
UNTRUSTED = (
    "%(email)s has an account that was made through a copied invitation link or by signing up, so someone "
    "else may hold it. Ask the address's owner to reset the password by email, or to confirm that the "
    "account is theirs, and in that case add --trust-account."
)


@dataclass(frozen=True)
class Provisioned:
    tenant: Tenant
    owner: User
    # None for an owner who already had an account.
    password: str | None
    key_id: str
    secret: str


@transaction.atomic
def provision(
    *,
    name: str,
    email: str,
    password: str | None = None,
    mode: str = Mode.TEST,
    tax_rate: Decimal | None = None,
    superuser: bool = False,
    trust_account: bool = False,
) -> Provisioned:
    """An existing user becomes the owner just as they are, unless the address may not be theirs."""
    owner = User.objects.filter(email=email.lower()).first()
    if owner is None:
        password = password or secrets.token_hex(10)
        owner = User.objects.create_user(email, password, is_staff=superuser, is_superuser=superuser)
    else:
        password = None
        if trust_account:
            trust_address(owner)
        if not owner.address_is_trusted:
            raise Conflict(UNTRUSTED % {"email": owner.email}, field="email")
    tenant = Tenant(create_workspace(name=name, owner=owner, tax_rate=tax_rate), mode)
    key, secret = create_key(tenant, name="First key", actor=SYSTEM)
    return Provisioned(tenant, owner, password, key.id, secret)


@transaction.atomic
def provision_first_run(*, demo: bool) -> Provisioned | None:
    if Workspace.objects.exists():
        return None
    made = provision(name=FIRST_WORKSPACE, email=FIRST_OWNER, superuser=True)
    if demo:
        seed_demo(made.tenant)
        # The demo is dated months back, which would read as the age of the outbox.
        due_jobs().update(run_at=times.now())
    return made
