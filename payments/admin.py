"""Read-only. Credentials, card tokens, callback bodies and proofs of transfer are never shown."""

from django.contrib import admin

from invoices.models import Payment
from payments.models import AdapterAccount, Attempt, Callback, CheckoutSession, Refund
from plugipay.core.admin_base import RecordAdmin, badge, json_block, link, moment, money, section, table, when
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS, audit_trail

STATUS = badge("status")
AMOUNT = money("amount", "amount")
CREATED = moment("created_at", "created")
PAID = moment("paid_at", "paid")
REFUNDED = money("amount_refunded", "refunded")
SET_UP = moment("configured_at", "set up")
TENANT = tuple(TENANT_COLUMNS)
FAILURE = ("failure_code", "failure_message")


@admin.register(CheckoutSession)
class CheckoutSessionAdmin(RecordAdmin):
    list_display = ["id", STATUS, AMOUNT, "invoice", "customer", CREATED, *TENANT_COLUMNS]
    list_select_related = ["invoice", "customer", "workspace"]
    list_filter = [*TENANT_FILTERS, "status", "currency"]
    search_fields = ["id", "charge_id", "invoice__number", "customer__name", "customer__email"]
    ordering = ["-id"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    (STATUS, AMOUNT),
                    ("invoice", "customer"),
                    TENANT,
                    ("adapter", "payment_method"),
                    ("id", "charge_id"),
                    (CREATED, moment("expires_at", "expires")),
                    moment("completed_at", "completed"),
                    json_block("line_items", "line items"),
                    json_block("metadata", "metadata"),
                ]
            },
        ),
        section("Attempts", "attempts_made"),
        section("Audit trail", audit_trail),
    ]

    def attempts_made(self, session: CheckoutSession) -> str:
        rows = (
            [link(attempt), when(attempt.created_at), attempt.adapter, attempt.method, attempt.status]
            for attempt in session.attempts.order_by("id")
        )
        return table(["Attempt", "Started", "Through", "Method", "Status"], rows)


@admin.register(Attempt)
class AttemptAdmin(RecordAdmin):
    list_display = ["id", STATUS, "adapter", "method", CREATED, *TENANT_COLUMNS]
    list_select_related = ["workspace"]
    list_filter = [*TENANT_FILTERS, "status", "adapter", "method"]
    search_fields = ["id", "provider_id", "session__id", "session__invoice__number"]
    ordering = ["-id"]
    fields = [
        STATUS,
        "session",
        *TENANT,
        "adapter",
        "method",
        "channel",
        "provider_id",
        *FAILURE,
        CREATED,
        moment("submitted_at", "sent to the provider"),
        moment("claimed_at", "claimed"),
        moment("check_at", "next check"),
        moment("expires_at", "expires"),
        moment("finished_at", "finished"),
    ]


@admin.register(Payment)
class PaymentAdmin(RecordAdmin):
    list_display = ["id", AMOUNT, REFUNDED, "invoice", "adapter", "flag", PAID, *TENANT_COLUMNS]
    list_select_related = ["invoice", "workspace"]
    list_filter = [*TENANT_FILTERS, "flag", "adapter", "currency"]
    search_fields = ["id", "provider_id", "reference", "session_id", "invoice__number", "customer__name"]
    ordering = ["-id"]
    fields = [
        AMOUNT,
        money("excess", "paid beyond what was due"),
        REFUNDED,
        "flag",
        "invoice",
        "customer",
        *TENANT,
        "adapter",
        "method",
        "reference",
        "provider_id",
        "session_id",
        "attempt_id",
        PAID,
        moment("reversed_at", "reversed"),
    ]


@admin.register(Refund)
class RefundAdmin(RecordAdmin):
    list_display = ["__str__", STATUS, AMOUNT, "route", CREATED, *TENANT_COLUMNS]
    list_select_related = ["workspace"]
    list_filter = [*TENANT_FILTERS, "status", "route"]
    search_fields = ["id", "number", "provider_id", "payment__id", "payment__invoice__number"]
    ordering = ["-id"]
    fields = [
        STATUS,
        AMOUNT,
        money("from_credit", "from credit"),
        money("beyond_payment", "beyond the payment"),
        money("contained_tax", "tax in the amount"),
        "payment",
        *TENANT,
        "id",
        "route",
        "reason",
        "actor",
        "provider_id",
        *FAILURE,
        CREATED,
        moment("check_at", "next check"),
        moment("refunded_at", "refunded"),
    ]


@admin.register(Callback)
class CallbackAdmin(RecordAdmin):
    list_display = ["id", STATUS, "adapter", moment("received_at", "received"), *TENANT_COLUMNS]
    list_select_related = ["workspace"]
    list_filter = [*TENANT_FILTERS, "status", "adapter"]
    search_fields = ["id"]
    ordering = ["-id"]
    fields = ["id", STATUS, "adapter", moment("received_at", "received"), *TENANT]


@admin.register(AdapterAccount)
class AdapterAccountAdmin(RecordAdmin):
    list_display = ["kind", "enabled", SET_UP, "last_error_code", *TENANT_COLUMNS]
    list_select_related = ["workspace"]
    list_filter = [*TENANT_FILTERS, "kind", "enabled"]
    search_fields = ["id", "workspace__name"]
    ordering = ["-id"]
    fields = [
        "id",
        "kind",
        "enabled",
        *TENANT,
        SET_UP,
        "refused_channels",
        "last_error_code",
        moment("last_error_at", "last failed test"),
    ]
