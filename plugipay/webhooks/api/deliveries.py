from typing import Annotated

from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import ObjectId, any_of
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.webhooks.models import Delivery
from plugipay.webhooks.selectors import deliveries, find_delivery
from plugipay.webhooks.services.resend import retry_delivery
from plugipay.webhooks.shapes import DeliveryObject, delivery_object


class DeliveryQuery(PageQuery):
    endpoint_id: ObjectId | None = None
    event_id: ObjectId | None = None
    status: Annotated[list[str] | None, any_of(Delivery.Status.values)] = None
    type: ObjectId | None = None


class DeliveryViewSet(ApiViewSet):
    tag = "Webhooks"
    resources = ("webhook",)
    lookup_url_kwarg = "delivery_id"

    @operation(Page[DeliveryObject])
    def list(self, request: ApiRequest, query: DeliveryQuery) -> Response:
        """List webhook deliveries."""
        found = filter_given(
            deliveries(request.tenant).prefetch_related("attempt_log"),
            endpoint=query.endpoint_id,
            event=query.event_id,
            status__in=query.status,
            type=query.type,
        )
        page = self.paginate_queryset(found)
        return self.get_paginated_response([delivery_object(row) for row in page])

    @operation(DeliveryObject)
    def retrieve(self, request: ApiRequest, delivery_id: str) -> Response:
        """Retrieve a webhook delivery."""
        return Response(delivery_object(find_delivery(request.tenant, delivery_id)))

    @action(detail=True, methods=["post"])
    @operation(DeliveryObject)
    def retry(self, request: ApiRequest, delivery_id: str) -> Response:
        """Make one more attempt at a finished delivery."""
        return Response(delivery_object(retry_delivery(request.tenant, delivery_id, actor=request.actor)))
