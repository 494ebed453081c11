from django.db.models import QuerySet

from plugipay.core.errors import NotFound
from plugipay.webhooks.models import Delivery, Endpoint
from plugipay.workspaces.tenancy import Tenant


def endpoints(tenant: Tenant) -> QuerySet[Endpoint]:
    return Endpoint.within(tenant).filter(deleted_at=None)


def find_endpoint(tenant: Tenant, endpoint_id: str, *, lock: bool = False) -> Endpoint:
    rows = endpoints(tenant).filter(id=endpoint_id)
    # A full row lock would make every payment that queues a delivery wait for it.
    endpoint = (rows.select_for_update(no_key=True) if lock else rows).first()
    if endpoint is None:
        raise NotFound(f"No webhook endpoint has the id {endpoint_id}.")
    return endpoint


def deliveries(tenant: Tenant) -> QuerySet[Delivery]:
    return Delivery.within(tenant).filter(endpoint__deleted_at=None)


def find_delivery(tenant: Tenant, delivery_id: str) -> Delivery:
    delivery = deliveries(tenant).select_related("endpoint").filter(id=delivery_id).first()
    if delivery is None:
        raise NotFound(f"No webhook delivery has the id {delivery_id}.")
    return delivery
