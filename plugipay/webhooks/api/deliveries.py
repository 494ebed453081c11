from typing import Annotated

from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import ObjectId, any_of
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from plugipay.webhooks.models import Delivery
from plugipay.webhooks.selectors import deliveries, find_delivery
from plugipay.webhooks.services.resend import retry_delivery
from plugipay.webhooks.shapes import DeliveryObject, delivery_object

router = Router("Webhooks", resource="webhook")


class DeliveryQuery(PageQuery):
    endpoint_id: ObjectId | None = None
    event_id: ObjectId | None = None
    status: Annotated[list[str] | None, any_of(Delivery.Status.values)] = None
    type: ObjectId | None = None


@router.route("GET", "/webhooks/deliveries")
def list_deliveries(call: Call, query: DeliveryQuery) -> Page[DeliveryObject]:
    """List webhook deliveries."""
    found = filter_given(
        deliveries(call.tenant).prefetch_related("attempt_log"),
        endpoint=query.endpoint_id,
        event=query.event_id,
        status__in=query.status,
        type=query.type,
    )
    return paginate(call.tenant, found, query, delivery_object)


@router.route("GET", "/webhooks/deliveries/{delivery_id}")
def retrieve_delivery(call: Call, delivery_id: str) -> DeliveryObject:
    """Retrieve a webhook delivery."""
    return delivery_object(find_delivery(call.tenant, delivery_id))


@router.route("POST", "/webhooks/deliveries/{delivery_id}/retry")
def send_delivery_again(call: Call, delivery_id: str) -> DeliveryObject:
    """Make one more attempt at a finished delivery."""
    return delivery_object(retry_delivery(call.tenant, delivery_id, actor=call.actor))
