from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Amount, Currency, MetadataInput, Paragraph, Text, unsupported
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.errors import InvalidInput
from plugipay.core.shapes import Deleted
from subscriptions.models import Plan
from subscriptions.services import plans
from subscriptions.shapes import PlanObject, PriceObject, plan_object, price_object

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


class PlanViewSet(ApiViewSet):
    tag = "Plans and prices"
    resources = ("plan",)
    lookup_url_kwarg = "plan_id"
    ordering = "id"

    @operation(PlanObject, status=201)
    def create(self, request: ApiRequest, body: NewPlan) -> Response:
        """Create a plan."""
        plan = plans.create_plan(
            request.tenant,
            interval=body.interval,
            interval_count=body.interval_count,
            prices=body.all_prices(),
            actor=request.actor,
            **body.details(),
        )
        return Response(plan_object(plan), status=201)

    @operation(Page[PlanObject])
    def list(self, request: ApiRequest, query: PlanQuery) -> Response:
        """List plans."""
        found = filter_given(
            Plan.within(request.tenant).prefetch_related("prices"), archived_at__isnull=query.active
        )
        page = self.paginate_queryset(found)
        return self.get_paginated_response([plan_object(row) for row in page])

    @operation(PlanObject)
    def retrieve(self, request: ApiRequest, plan_id: str) -> Response:
        """Retrieve a plan."""
        return Response(plan_object(Plan.find(request.tenant, plan_id)))

    @operation(PlanObject)
    def partial_update(self, request: ApiRequest, plan_id: str, body: PlanChanges) -> Response:
        """Update a plan."""
        plan = plans.update_plan(request.tenant, plan_id, body.details(), actor=request.actor)
        return Response(plan_object(plan))

    @action(detail=True, methods=["post"])
    @operation(PlanObject)
    def archive(self, request: ApiRequest, plan_id: str) -> Response:
        """Archive a plan.

        It takes no new subscribers, and goes on billing those it has.
        """
        plan = plans.update_plan(request.tenant, plan_id, {"active": False}, actor=request.actor)
        return Response(plan_object(plan))

    @action(detail=True, methods=["post"], url_path="prices")
    @operation(PriceObject, status=201)
    def add_price(self, request: ApiRequest, plan_id: str, body: PriceInput) -> Response:
        """Add a price to a plan."""
        price = plans.add_price(request.tenant, plan_id, body.as_price(), actor=request.actor)
        return Response(price_object(price), status=201)


class PriceViewSet(ApiViewSet):
    tag = "Plans and prices"
    resources = ("plan",)
    lookup_url_kwarg = "price_id"

    @operation(PriceObject)
    def partial_update(self, request: ApiRequest, price_id: str, body: PriceChanges) -> Response:
        """Activate or deactivate a price."""
        price = plans.set_price_active(request.tenant, price_id, active=body.active, actor=request.actor)
        return Response(price_object(price))

    @operation(Deleted)
    def destroy(self, request: ApiRequest, price_id: str) -> Response:
        """Delete a price that no subscription has."""
        plans.delete_price(request.tenant, price_id, actor=request.actor)
        return Response(Deleted(id=price_id, deleted=True))
