from pydantic import Field
from rest_framework.response import Response

from plugipay.api.fields import ObjectId, WebUrl
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.ids import arn
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso
from portal.services.links import OPENED_AT_ONCE, create_link


class NewPortalSession(Body):
    customer_id: ObjectId
    return_url: WebUrl | None = Field(None, description="Where the page's link back to you leads.")


class PortalSessionObject(Shape):
    id: str
    arn: str
    accountId: str
    customerId: str
    url: str
    """Whoever has it acts as the customer. It is given only this once."""
    returnUrl: str | None
    expiresAt: Timestamp
    createdAt: Timestamp


class PortalSessionViewSet(ApiViewSet):
    tag = "Customer portal"
    resources = ("portal",)

    @operation(PortalSessionObject, status=201)
    def create(self, request: ApiRequest, body: NewPortalSession) -> Response:
        """Create a link to a customer's billing page.

        It works for an hour, so make one each time that your signed-in customer asks, and redirect them to
        `url`.
        """
        session, url = create_link(
            request.tenant,
            body.customer_id,
            lasts=OPENED_AT_ONCE,
            return_url=body.return_url,
            actor=request.actor,
        )
        return Response(
            PortalSessionObject(
                id=session.id,
                arn=arn(session.workspace_id, "portal-session", session.id),
                accountId=session.workspace_id,
                customerId=session.customer_id,
                url=url,
                returnUrl=session.return_url,
                expiresAt=iso(session.expires_at),
                createdAt=iso(session.created_at),
            ),
            status=201,
        )
