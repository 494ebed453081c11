from pydantic import Field

from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import (
    LineOfText,
    Locale,
    MetadataInput,
    ObjectId,
    OptionalEmail,
    Paragraph,
    ShortText,
    TimeFilter,
)
from plugipay.api.inputs import Body
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from plugipay.core.shapes import Deleted
from plugipay.customers.models import Customer
from plugipay.customers.services.delete import delete_customer
from plugipay.customers.services.save import create_customer, update_customer
from plugipay.customers.shapes import CustomerObject, customer_object

router = Router("Customers", resource="customer")
storlaunch_router = Router("Storlaunch view", resource="customer")


class CustomerBody(Body):
    read_only = frozenset({"id", "arn", "accountId", "createdAt", "updatedAt"})

    name: LineOfText = None
    email: OptionalEmail = None
    phone: ShortText = None
    address: Paragraph = Field(None, description="The billing address, with line breaks as it should print.")
    tax_id: ShortText = Field(None, description="NPWP, or another country's tax id.")
    locale: Locale | None = Field(
        None, description="The language of documents and mail; else the workspace's."
    )
    external_id: LineOfText = Field(None, description="Your own id, unique among your customers.")
    default_payment_token_id: ObjectId | None = None
    metadata: MetadataInput | None = None


class CustomerQuery(PageQuery):
    email: LineOfText = Field(None, description="The whole address, in any case.")
    external_id: LineOfText = None
    created_after: TimeFilter | None = None
    created_before: TimeFilter | None = None


@storlaunch_router.route("POST", "/payment/customers", status=201)
@router.route("POST", "/customers", status=201)
def create(call: Call, body: CustomerBody) -> CustomerObject:
    """Create a customer."""
    return customer_object(create_customer(call.tenant, body.given(), actor=call.actor))


@storlaunch_router.route("GET", "/payment/customers")
@router.route("GET", "/customers")
def list_customers(call: Call, query: CustomerQuery) -> Page[CustomerObject]:
    """List customers."""
    customers = filter_given(
        Customer.within(call.tenant),
        email__iexact=query.email,
        external_id=query.external_id,
        created_at__gte=query.created_after,
        created_at__lte=query.created_before,
    )
    return paginate(call.tenant, customers, query, customer_object, by="id")


@storlaunch_router.route("GET", "/payment/customers/{customer_id}")
@router.route("GET", "/customers/{customer_id}")
def retrieve(call: Call, customer_id: str) -> CustomerObject:
    """Retrieve a customer."""
    return customer_object(Customer.find(call.tenant, customer_id))


@storlaunch_router.route("PATCH", "/payment/customers/{customer_id}")
@router.route("PATCH", "/customers/{customer_id}")
def update(call: Call, customer_id: str, body: CustomerBody) -> CustomerObject:
    """Update a customer.

    Only the fields given change, and `null` clears one. Issued invoices and receipts keep the old details.
    """
    return customer_object(update_customer(call.tenant, customer_id, body.given(), actor=call.actor))


@storlaunch_router.route("DELETE", "/payment/customers/{customer_id}")
@router.route("DELETE", "/customers/{customer_id}")
def delete(call: Call, customer_id: str) -> Deleted:
    """Delete a customer.

    A customer with any invoice or receipt cannot be deleted: that answers 409.
    """
    delete_customer(call.tenant, customer_id, actor=call.actor)
    return {"id": customer_id, "deleted": True}
