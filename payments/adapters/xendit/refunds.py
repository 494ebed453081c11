"""Refunds go through `/refunds`, since that one takes an idempotency key and can be listed."""

from payments.adapters.http import from_major_units
from payments.adapters.protocol import ProviderRefused, ProviderUnreachable, RefundOrder, RefundReport, State
from payments.adapters.xendit.bodies import refund_body
from payments.adapters.xendit.client import Client, Record, required

STATES = {"SUCCEEDED": State.PAID, "FAILED": State.FAILED, "CANCELLED": State.FAILED}


def send_refund(client: Client, refund: RefundOrder, request_id: str) -> RefundReport:
    return _report(client.post("/refunds", refund_body(refund, request_id), key=refund.reference))


def find_refund(client: Client, refund: RefundOrder, request_id: str) -> RefundReport:
    if refund.provider_id:
        return _report(client.read("/refunds", refund.provider_id))
    for record in client.each("/refunds", payment_request_id=request_id):
        if record.get("reference_id") == refund.reference:
            return _report(record)
    return RefundReport(state=State.NOT_FOUND)


def refunded_total(client: Client, request_id: str, currency: str) -> int:
    try:
        return sum(
            from_major_units(record.get("amount"), currency)
            for record in client.each("/refunds", payment_request_id=request_id)
            if record.get("status") == "SUCCEEDED"
            and request_id in (record.get("payment_request_id"), record.get("payment_id"))
        )
    except ProviderUnreachable:
        raise
    except ProviderRefused:
        # A key that may not read refunds must still book payments.
        return 0


def _report(record: Record) -> RefundReport:
    code = record.get("failure_code")
    return RefundReport(
        state=STATES.get(record.get("status", ""), State.PENDING),
        provider_id=required(record, "id", "refund_id"),
        failure_code=code,
        failure_message=code and code.replace("_", " ").capitalize(),
    )
