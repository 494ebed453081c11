from functools import partial
from typing import Any, ClassVar

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from plugipay.core.admin_base import (
    RecordAdmin,
    amount,
    badge,
    json_block,
    link,
    moment,
    money,
    section,
    table,
    when,
)
from plugipay.workspaces.admin_actions import ActionAdmin, actor_of
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS, audit_trail
from subscriptions.models import Plan, Subscription
from subscriptions.services.change import cancel_subscription, pause_subscription, resume_subscription
from subscriptions.services.plans import update_plan

STATUS = badge("status")
PRICE = money("unit_amount", "price")
PRICE.admin_order_field = "price__unit_amount"
CREATED = moment("created_at", "created")
ARCHIVED = moment("archived_at", "archived")
PERIOD_END = moment("current_period_end", "period ends")


@admin.register(Plan)
class PlanAdmin(RecordAdmin):
    list_display = ["name", "interval", "interval_count", ARCHIVED, CREATED, *TENANT_COLUMNS]
    list_select_related = ["workspace"]
    list_filter = [*TENANT_FILTERS, "interval"]
    search_fields = ["id", "name"]
    ordering = ["-id"]
    fieldsets: ClassVar[Any] = [
        (
            None,
            {
                "fields": [
                    ("name", "id"),
                    "description",
                    tuple(TENANT_COLUMNS),
                    ("interval", "interval_count"),
                    "trial_days",
                    (CREATED, ARCHIVED),
                    json_block("portal_features", "portal features"),
                    json_block("metadata", "metadata"),
                ]
            },
        ),
        section("Prices", "price_list"),
        section("Audit trail", audit_trail),
    ]
    actions = ["archive"]

    def price_list(self, plan: Plan) -> str:
        rows = (
            [
                price.id,
                amount(price.unit_amount, price.currency),
                price.tax_mode,
                "Yes" if price.active else "No",
            ]
            for price in plan.prices.all()
        )
        return table(["Price", "Amount", "Tax", "Offered"], rows)

    @admin.action(description="Archive", permissions=["act"])
    def archive(self, request: HttpRequest, plans: QuerySet[Plan]) -> None:
        for plan in plans:
            update_plan(plan.tenant, plan.id, {"active": False}, actor=actor_of(request))
        messages.success(request, "Archived. Their subscribers are billed as before.")


@admin.register(Subscription)
class SubscriptionAdmin(ActionAdmin):
    list_display = ["id", STATUS, "customer", "plan", PRICE, PERIOD_END, *TENANT_COLUMNS]
    list_select_related = ["customer", "price__plan", "workspace"]
    list_filter = [*TENANT_FILTERS, "status", "collection_method"]
    search_fields = ["id", "customer__name", "customer__email", "price__plan__name"]
    ordering = ["-id"]
    fieldsets: ClassVar[Any] = [
        (
            None,
            {
                "fields": [
                    (STATUS, PRICE),
                    ("customer", "plan"),
                    tuple(TENANT_COLUMNS),
                    ("collection_method", money("proration", "owed for price changes")),
                    (moment("current_period_start", "period starts"), PERIOD_END),
                    (moment("trial_end", "trial ends"), "time_zone"),
                    (moment("paused_at", "paused"), moment("resume_at", "resumes")),
                    (moment("cancel_at", "ends"), moment("canceled_at", "canceled")),
                    (CREATED, moment("next_run_at", "next run")),
                    json_block("metadata", "metadata"),
                ]
            },
        ),
        section("Invoices", "invoices"),
        section("Audit trail", audit_trail),
    ]
    actions = ["pause", "resume", "cancel_at_period_end", "cancel_now"]
    amount_field = "unit_amount"

    def buttons(self, row: Subscription) -> list[str]:
        offered = {
            "pause": not row.paused_at,
            "resume": row.paused_at or row.cancel_at,
            "cancel_at_period_end": not row.cancel_at,
            "cancel_now": True,
        }
        return [name for name, fits in offered.items() if fits and not row.canceled_at]

    def plan(self, row: Subscription) -> str:
        return link(row.price.plan)

    def invoices(self, row: Subscription) -> str:
        rows = (
            [
                link(each.invoice),
                when(each.invoice.period_start),
                amount(each.invoice.total, each.invoice.currency),
                STATUS(each.invoice),
                each.invoice.collection_attempts,
                when(each.next_attempt_at),
            ]
            for each in row.collections.select_related("invoice").order_by("-invoice__sequence")
        )
        return table(["Invoice", "Period starts", "Total", "Status", "Attempts", "Next attempt"], rows)

    @admin.action(description="Pause", permissions=["act"])
    def pause(self, request: HttpRequest, rows: QuerySet[Subscription]) -> HttpResponse | None:
        warning = "No invoice is issued until it is resumed."
        return self.confirm_and_run(request, rows, pause_subscription, warning=warning, done="is paused")

    @admin.action(description="Resume", permissions=["act"])
    def resume(self, request: HttpRequest, rows: QuerySet[Subscription]) -> HttpResponse | None:
        warning = "This ends a pause or, without one, takes back a cancellation."
        return self.confirm_and_run(request, rows, resume_subscription, warning=warning, done="goes on")

    @admin.action(description="Cancel at the period's end", permissions=["act"])
    def cancel_at_period_end(self, request: HttpRequest, rows: QuerySet[Subscription]) -> HttpResponse | None:
        warning = "It will not renew."
        return self.confirm_and_run(request, rows, cancel_subscription, warning=warning, done="will end")

    @admin.action(description="Cancel now", permissions=["act"])
    def cancel_now(self, request: HttpRequest, rows: QuerySet[Subscription]) -> HttpResponse | None:
        warning = "Nothing is refunded, and unpaid invoices stay open. This cannot be undone."
        cancel = partial(cancel_subscription, now=True)
        return self.confirm_and_run(request, rows, cancel, warning=warning, done="is canceled")
