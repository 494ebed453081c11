from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.customers.models import Customer
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def delete_customer(tenant: Tenant, customer_id: str, *, actor: Actor) -> None:
    """History is any record that protects its customer. Whatever adds one must lock the customer first."""
    try:
        Customer.find(tenant, customer_id, lock=True).delete()
    except ProtectedError:
        raise Conflict(_("This customer has billing history, so they cannot be deleted.")) from None
    audit(tenant, actor, "customer.deleted", customer_id)
