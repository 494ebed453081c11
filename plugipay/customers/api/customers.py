from pydantic import Field
from rest_framework.response import Response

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
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.shapes import Deleted
from plugipay.customers.models import Customer
from plugipay.customers.services.delete import delete_customer
from plugipay.customers.services.save import create_customer, update_customer
from plugipay.customers.shapes import CustomerObject, customer_object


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


class CustomerViewSet(ApiViewSet):
    tag = "Customers"
    resources = ("customer",)
    lookup_url_kwarg = "customer_id"
    ordering = "id"

    @operation(CustomerObject, status=201)
    def create(self, request: ApiRequest, body: CustomerBody) -> Response:
        """Create a customer."""
        customer = create_customer(request.tenant, body.given(), actor=request.actor)
        return Response(customer_object(customer), status=201)

    @operation(Page[CustomerObject])
    def list(self, request: ApiRequest, query: CustomerQuery) -> Response:
        """List customers."""
        customers = filter_given(
            Customer.within(request.tenant),
            email__iexact=query.email,
            external_id=query.external_id,
            created_at__gte=query.created_after,
            created_at__lte=query.created_before,
        )
        page = self.paginate_queryset(customers)
        return self.get_paginated_response([customer_object(row) for row in page])

    @operation(CustomerObject)
    def retrieve(self, request: ApiRequest, customer_id: str) -> Response:
        """Retrieve a customer."""
        return Response(customer_object(Customer.find(request.tenant, customer_id)))

    @operation(CustomerObject)
    def partial_update(self, request: ApiRequest, customer_id: str, body: CustomerBody) -> Response:
        """Update a customer.

        Only the fields given change, and `null` clears one. Issued invoices and receipts keep the old
        details.
        """
        customer = update_customer(request.tenant, customer_id, body.given(), actor=request.actor)
        return Response(customer_object(customer))

    @operation(Deleted)
    def destroy(self, request: ApiRequest, customer_id: str) -> Response:
        """Delete a customer.

        A customer with any invoice or receipt cannot be deleted: that answers 409.
        """
        delete_customer(request.tenant, customer_id, actor=request.actor)
        return Response(Deleted(id=customer_id, deleted=True))


class StorlaunchCustomerViewSet(CustomerViewSet):
    tag = "Storlaunch view"
