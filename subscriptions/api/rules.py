from typing import Annotated, Literal

from pydantic import Field, StrictInt

from plugipay.api.endpoints import Call, Router
from plugipay.api.inputs import Body
from plugipay.core.shapes import Shape
from subscriptions.selectors import billing_rules
from subscriptions.services.rules import MAX_DAYS_UNTIL_DUE, update_billing_rules

router = Router("Subscriptions", resource="subscription")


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


@router.route("GET", "/subscriptions/settings")
def retrieve(call: Call) -> BillingRulesObject:
    """Retrieve the rules for collecting subscriptions."""
    rules = billing_rules(call.tenant)
    return {
        "retryDays": rules.retry_days,
        "afterLastRetry": rules.after_last_retry,
        "daysUntilDue": rules.days_until_due,
    }


@router.route("PATCH", "/subscriptions/settings")
def update(call: Call, body: BillingRulesChanges) -> BillingRulesObject:
    """Update the rules for collecting subscriptions.

    Only the fields given change, and only for the key's mode.
    """
    update_billing_rules(call.tenant, body.given(), actor=call.actor)
    return retrieve(call)
