from plugipay.core.ids import arn
from plugipay.core.shapes import Metadata, Shape, Timestamp
from plugipay.core.times import iso
from plugipay.customers.models import Customer


class CustomerObject(Shape):
    id: str
    arn: str
    accountId: str
    externalId: str | None
    name: str | None
    email: str | None
    phone: str | None
    address: str | None
    taxId: str | None
    locale: str | None
    defaultPaymentTokenId: str | None
    metadata: Metadata | None
    createdAt: Timestamp
    updatedAt: Timestamp


def customer_object(customer: Customer) -> CustomerObject:
    return {
        "id": customer.id,
        "arn": arn(customer.workspace_id, "customer", customer.id),
        "accountId": customer.workspace_id,
        "externalId": customer.external_id,
        "name": customer.name,
        "email": customer.email,
        "phone": customer.phone,
        "address": customer.address,
        "taxId": customer.tax_id,
        "locale": customer.locale,
        "defaultPaymentTokenId": customer.default_payment_token_id,
        "metadata": customer.metadata or None,
        "createdAt": iso(customer.created_at),
        "updatedAt": iso(customer.updated_at),
    }
