from typing import Annotated, Literal

from pydantic import Field, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.shapes import Shape
from plugipay.workspaces.tenancy import Tenant
from subscriptions.selectors import billing_rules
from subscriptions.services.rules import MAX_DAYS_UNTIL_DUE, update_billing_rules


class BillingRulesChanges(Body):
    retry_days: list[StrictInt] = Field([1, 3, 7], description="Days after the first failed charge.")
    after_last_retry: Literal["uncollectible", "void"] = Field(
        "uncollectible", description="What becomes of the invoice."
    )
    days_until_due: Annotated[StrictInt, Field(ge=0, le=MAX_DAYS_UNTIL_DUE)] = Field(
        14, description="For `send_invoice`."
    )


class BillingRulesObject(Shape):
    retryDays: list[int]
    afterLastRetry: str
    daysUntilDue: int


class BillingRulesViewSet(ApiViewSet):
    tag = "Subscriptions"
    resources = ("subscription",)

    @action(detail=False, url_path="settings")
    @operation(BillingRulesObject)
    def retrieve_rules(self, request: ApiRequest) -> Response:
        """Retrieve the rules for collecting subscriptions."""
        return Response(_rules_object(request.tenant))

    @retrieve_rules.mapping.patch
    @operation(BillingRulesObject)
    def update_rules(self, request: ApiRequest, body: BillingRulesChanges) -> Response:
        """Update the rules for collecting subscriptions.

        Only the fields given change, and only for the key's mode.
        """
        update_billing_rules(request.tenant, body.given(), actor=request.actor)
        return Response(_rules_object(request.tenant))


def _rules_object(tenant: Tenant) -> BillingRulesObject:
    rules = billing_rules(tenant)
    return {
        "retryDays": rules.retry_days,
        "afterLastRetry": rules.after_last_retry,
        "daysUntilDue": rules.days_until_due,
    }
