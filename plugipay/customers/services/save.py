from collections.abc import Mapping

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.errors import Conflict
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.services.audit import audit, audit_entry
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def create_customer(tenant: Tenant, details: Mapping[str, object], *, actor: Actor) -> Customer:
    customer = Customer.new(tenant, id=new_id("cus"), created_at=times.now())
    _save(customer, details)
    list_in_commit_order([customer])
    audit(tenant, actor, "customer.created", customer.id)
    return customer


@transaction.atomic
def create_customers(
    tenant: Tenant, details_by_id: Mapping[str, Mapping[str, object]], *, actor: Actor | str
) -> None:
    """`create_customer` for many, in a few queries. A taken external id is an `IntegrityError`."""
    now = times.now()
    customers = Customer.unscoped.bulk_create(
        [
            Customer.new(tenant, id=key, created_at=now, updated_at=now, **details)
            for key, details in details_by_id.items()
        ]
    )
    list_in_commit_order(customers)
    AuditEntry.unscoped.bulk_create(
        [audit_entry(tenant, actor, "customer.created", key) for key in details_by_id]
    )


@transaction.atomic
def update_customer(
    tenant: Tenant, customer_id: str, changes: Mapping[str, object], *, actor: Actor
) -> Customer:
    customer = Customer.find(tenant, customer_id, lock=True)
    changed = {name: value for name, value in changes.items() if getattr(customer, name) != value}
    if changed:
        _save(customer, changed)
        audit(tenant, actor, "customer.updated", customer.id, fields=sorted(changed))
    return customer


def _save(customer: Customer, changes: Mapping[str, object]) -> None:
    for name, value in changes.items():
        setattr(customer, name, value)
    customer.metadata = customer.metadata or {}
    customer.updated_at = customer.created_at if customer._state.adding else times.now()
    try:
        customer.save(force_insert=customer._state.adding)
    except IntegrityError:
        raise Conflict(_("Another customer already has this external id."), field="externalId") from None
