"""A checkout session's own page."""

from datetime import timedelta

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.encoding import iri_to_uri
from django.views.decorators.http import require_safe

from payments.bill import Bill, bill_of, public_session
from payments.models import CheckoutSession
from payments.models.checkout import SessionStatus
from payments.sale import session_lines, session_refunded
from payments.views.panel import payment_panel
from plugipay.core import times
from plugipay.core.errors import NotFound
from plugipay.documents.rendering.language import reader_locale
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits
from receipts.selectors import hosted_receipt_url, receipt_for_source

# Only a customer who has just paid is sent on. One who comes back later wants the receipt.
JUST_PAID = timedelta(seconds=45)
SECONDS_BEFORE_RETURN = 5
LINES_SHOWN = 50


@require_safe
@secret_url
@limit_visits
def page(request: HttpRequest, session_id: str) -> HttpResponse:
    try:
        session = public_session(session_id)
    except NotFound:
        raise Http404 from None
    return redirect(bill_of(session).path) if session.invoice_id else session_page(request, session)


def session_page(request: HttpRequest, session: CheckoutSession, problem: str | None = None) -> HttpResponse:
    bill = Bill(session)
    panel, lines = payment_panel(request, bill), session_lines(session)
    is_paid = session.status == SessionStatus.COMPLETED
    receipt = receipt_for_source(session.tenant, session.id) if is_paid else None
    returns = is_paid and session.success_url and times.now() - session.updated_at < JUST_PAID
    context = {
        "session": session,
        "status": bill.status,
        "letterhead": bill.letterhead,
        "merchant": bill.letterhead.merchant,
        "panel": panel,
        "problem": problem,
        "lines": lines[:LINES_SHOWN] if session.line_items else [],
        "more_lines": len(lines[LINES_SHOWN:]),
        "discount": session.amount - sum(line.amount for line in lines),
        "refunded": session_refunded(session),
        "receipt_url": hosted_receipt_url(receipt) if receipt else None,
        "returns": returns,
    }
    with reader_locale(bill.letterhead):
        response = render(request, "payments/checkout.html", context)
    if panel.content_security_policy:
        response["Content-Security-Policy"] = panel.content_security_policy
    if returns:
        response["Refresh"] = f"{SECONDS_BEFORE_RETURN}; url={iri_to_uri(session.success_url)}"
    return response
