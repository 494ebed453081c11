from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import Amount, Currency, MetadataInput, Paragraph, Text, unsupported
from plugipay.api.inputs import Body
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from plugipay.core.errors import InvalidInput
from plugipay.core.shapes import Deleted
from subscriptions.models import Plan
from subscriptions.services import plans
from subscriptions.shapes import PlanObject, PriceObject, plan_object, price_object

router = Router("Plans and prices", resource="plan")

Name = Annotated[str, Text(150, required=True)]
TrialDays = Annotated[StrictInt, Field(ge=0, le=plans.MAX_TRIAL_DAYS)]
Feature = Literal[
    "selfServeCancel", "selfServePause", "selfServeUpgrade", "selfServeDowngrade", "updatePaymentMethod"
]


def _flat(model: object) -> object:
    if model != "flat":
        raise ValueError("Only flat prices are supported; tiered, volume and usage prices are not supported")
    return model


class PriceInput(Body):
    model: Annotated[Literal["flat"], BeforeValidator(_flat)] = "flat"
    currency: Currency
    unit_amount: Amount
    tiers: Annotated[None, unsupported("Tiered prices")] = None
    tax_mode: Literal["inclusive", "exclusive"] = Field(
        "inclusive", description="`exclusive` adds PPN to an IDR price, if the workspace has it switched on."
    )
    active: StrictBool = True

    def as_price(self) -> plans.NewPrice:
        return plans.NewPrice(self.currency, self.unit_amount, self.tax_mode, self.active)


class PlanChanges(Body):
    # These may be left out, but cannot be null. Defaults are not validated.
    name: Name = Field(default_factory=str)
    trial_days: TrialDays = 0
    portal_features: dict[Feature, StrictBool] = Field(
        {}, description="What a customer may do on their own page."
    )
    active: StrictBool = Field(True, description="`false` archives it.")
    description: Paragraph = None
    metadata: MetadataInput | None = None
    dunning_policy_id: Annotated[None, unsupported("Dunning policies for one plan")] = None

    def details(self) -> dict[str, Any]:
        names = PlanChanges.model_fields.keys() - {"dunning_policy_id"}
        return {name: value for name, value in self.given().items() if name in names}


class NewPlan(PlanChanges):
    name: Name
    interval: Literal["day", "week", "month", "year"]
    interval_count: Annotated[StrictInt, Field(ge=1, le=3650)] = 1
    prices: Annotated[list[PriceInput], Field(max_length=50)] = []
    currency: Currency | None = Field(None, description="With `amount`, short for one flat price.")
    amount: Amount | None = None
    usage_aggregate: Annotated[None, unsupported("Usage-based prices")] = None
    metered_unit: Annotated[None, unsupported("Usage-based prices")] = None

    def all_prices(self) -> list[plans.NewPrice]:
        prices = [price.as_price() for price in self.prices]
        if self.currency and self.amount is not None:
            return [*prices, plans.NewPrice(self.currency, self.amount)]
        if self.currency or self.amount is not None:
            raise InvalidInput("amount: Give `currency` and `amount` together.", field="amount")
        return prices


class PriceChanges(Body):
    active: StrictBool = Field(description="Nothing else can change: add a new price instead.")


class PlanQuery(PageQuery):
    active: bool | None = None


@router.route("POST", "/plans", status=201)
def create(call: Call, body: NewPlan) -> PlanObject:
    """Create a plan."""
    plan = plans.create_plan(
        call.tenant,
        interval=body.interval,
        interval_count=body.interval_count,
        prices=body.all_prices(),
        actor=call.actor,
        **body.details(),
    )
    return plan_object(plan)


@router.route("GET", "/plans")
def list_plans(call: Call, query: PlanQuery) -> Page[PlanObject]:
    """List plans."""
    found = filter_given(
        Plan.within(call.tenant).prefetch_related("prices"), archived_at__isnull=query.active
    )
    return paginate(call.tenant, found, query, plan_object, by="id")


@router.route("GET", "/plans/{plan_id}")
def retrieve(call: Call, plan_id: str) -> PlanObject:
    """Retrieve a plan."""
    return plan_object(Plan.find(call.tenant, plan_id))


@router.route("PATCH", "/plans/{plan_id}")
def update(call: Call, plan_id: str, body: PlanChanges) -> PlanObject:
    """Update a plan."""
    return plan_object(plans.update_plan(call.tenant, plan_id, body.details(), actor=call.actor))


@router.route("POST", "/plans/{plan_id}/archive")
def archive(call: Call, plan_id: str) -> PlanObject:
    """Archive a plan.

    It takes no new subscribers, and goes on billing those it has.
    """
    return plan_object(plans.update_plan(call.tenant, plan_id, {"active": False}, actor=call.actor))


@router.route("POST", "/plans/{plan_id}/prices", status=201)
def add_price(call: Call, plan_id: str, body: PriceInput) -> PriceObject:
    """Add a price to a plan."""
    return price_object(plans.add_price(call.tenant, plan_id, body.as_price(), actor=call.actor))


@router.route("PATCH", "/prices/{price_id}")
def update_price(call: Call, price_id: str, body: PriceChanges) -> PriceObject:
    """Activate or deactivate a price."""
    return price_object(plans.set_price_active(call.tenant, price_id, active=body.active, actor=call.actor))


@router.route("DELETE", "/prices/{price_id}")
def delete_price(call: Call, price_id: str) -> Deleted:
    """Delete a price that no subscription has."""
    plans.delete_price(call.tenant, price_id, actor=call.actor)
    return {"id": price_id, "deleted": True}
