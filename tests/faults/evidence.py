"""Everything that a run left behind, as plain data."""

from collections import defaultdict
from dataclasses import dataclass

from tests.faults.stories import Bill, Promises

NUMBERED = ("invoices_invoice", "receipts_receipt", "invoices_creditnote", "payments_refund")
CREATED = ("customers_customer", "subscriptions_plan", "subscriptions_subscription")


@dataclass
class Evidence:
    # Seen from outside.
    promises: Promises
    losses: list
    outages: list
    crashes: list
    mail_arrivals: list
    event_arrivals: list
    provider_charges: list
    provider_refunds: list
    # Read from the database. `bills` and `numbers` are by invoice id.
    bills: dict
    numbers: dict
    ids: list
    series: dict
    receipts: list
    booked_charges: list
    booked_refunds: list
    messages: list
    events: list
    failed_jobs: list


def gather(faults, promises):
    rows, column = faults.database.rows, faults.database.column
    payments = _amounts(rows("SELECT invoice_id, amount FROM invoices_payment"))
    credits = _amounts(rows("SELECT invoice_id, amount FROM invoices_creditnote"))
    refunded = "FROM payments_refund r JOIN invoices_payment p ON p.id = r.payment_id"
    refunds = _amounts(rows(f"SELECT invoice_id, r.amount {refunded}"))
    return Evidence(
        promises=promises,
        losses=faults.losses,
        outages=faults.outages,
        crashes=faults.client.crashes,
        mail_arrivals=faults.mail.arrivals,
        event_arrivals=faults.receiver.arrivals,
        provider_charges=faults.provider.charges(),
        provider_refunds=faults.provider.refunds(),
        bills={
            each: Bill(total, status, payments[each], credits[each], refunds[each])
            for each, total, status in rows("SELECT id, total, status FROM invoices_invoice")
        },
        numbers=dict(rows("SELECT id, number FROM invoices_invoice")),
        ids=[each for table in CREATED for each in column(f"SELECT id FROM {table}")],
        series={table: column(f"SELECT number FROM {table}") for table in NUMBERED},
        receipts=rows("SELECT id, source_id, amount FROM receipts_receipt"),
        booked_charges=rows("SELECT attempt_id, amount FROM invoices_payment WHERE adapter <> 'manual'"),
        booked_refunds=rows(f"SELECT attempt_id, r.amount {refunded} WHERE status = 'succeeded'"),
        # One that failed while its caller waited was not acknowledged, and that caller sent another.
        messages=rows(
            "SELECT id, source_id, \"to\", COALESCE(NULLIF(kept_reason, ''), status) FROM mail_message"
            " WHERE retries OR status <> 'failed'"
        ),
        events=rows("SELECT id, type, object_id FROM webhooks_event"),
        failed_jobs=column("SELECT task FROM core_job WHERE status = 'failed'"),
    )


def _amounts(rows):
    by_invoice = defaultdict(tuple)
    for invoice_id, amount in sorted(rows):
        by_invoice[invoice_id] += (amount,)
    return by_invoice
