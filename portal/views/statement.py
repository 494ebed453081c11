from datetime import date

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.errors import InvalidInput
from plugipay.documents.downloads import pdf_response
from plugipay.http.visit_limit import FRESH_PDF_VISITS, seconds_to_wait, too_many_visits
from portal.views.visit import Visit, customer_page
from receivables.statements import statement_currencies, statement_document


@customer_page()
def statement(visit: Visit) -> HttpResponse:
    """The form, or the PDF once it is filled in."""
    asked, today, problem = visit.request.GET, timezone.localdate(), None
    currencies = statement_currencies(visit.customer)
    currency = asked["currency"] if asked.get("currency") in currencies else currencies[0]
    if "from" in asked:
        # Each period is a PDF of its own, and a customer can hold many links.
        if wait := seconds_to_wait(visit.request, visit.customer.id, visits=FRESH_PDF_VISITS):
            return too_many_visits(visit.request, wait)
        try:
            start, end = _day(asked.get("from", "")), _day(asked.get("to", ""))
            return pdf_response(statement_document(visit.customer, start=start, end=end, currency=currency))
        except InvalidInput as refusal:
            problem = refusal.message
    return visit.show(
        "statement",
        status=400 if problem else 200,
        tab="statement",
        problem=problem,
        start=asked.get("from", today.replace(month=1, day=1).isoformat()),
        end=asked.get("to", today.isoformat()),
        currencies=currencies,
        currency=currency,
    )


def _day(typed: str) -> date:
    unreadable = InvalidInput(_("Give a first and a last day, written like 2026-08-17."))
    try:
        day = date.fromisoformat(typed.strip())
    except ValueError:
        raise unreadable from None
    if not times.FIRST_YEAR <= day.year <= times.LAST_YEAR:
        raise unreadable
    return day
