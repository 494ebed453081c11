"""What the hosted pages post to. The URL is the credential, so there is no cookie and no CSRF token."""

import io
from collections.abc import Callable
from functools import wraps

import segno
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from invoices.models import Invoice
from invoices.views.hosted import invoice_page
from payments.adapters.protocol import State
from payments.adapters.registry import SANDBOX
from payments.bill import Bill, public_bill
from payments.models import Attempt
from payments.models.checkout import AttemptStatus
from payments.progress import Step, fingerprint, progress_of, safe_instructions
from payments.proofs import MAX_UPLOAD_BYTES, too_large
from payments.services import simulate as simulation
from payments.services.callbacks import process_callback
from payments.services.pay_bill import say_paid, start_paying
from payments.views.checkout import session_page
from plugipay.api.payload import UploadedFile, decode_multipart, read_body
from plugipay.core.errors import InvalidInput, NotFound, Refusal, TooLarge
from plugipay.documents.rendering.language import reader_locale
from plugipay.http.nul import clean_form, reads_own_body, without_nul
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits

OUTCOMES = (State.PAID, State.FAILED, State.EXPIRED)


def page_action(act: Callable[[HttpRequest, Bill], str | None]) -> Callable[..., HttpResponse]:
    """`act` may name where to go next. If it is refused, the page says why."""

    @csrf_exempt
    @reads_own_body
    @secret_url
    @limit_visits
    @wraps(act)
    def view(request: HttpRequest, page_id: str) -> HttpResponse:
        bill, destination = _bill(page_id), None
        try:
            if request.method == "POST":
                with reader_locale(bill.letterhead):
                    destination = act(request, bill)
        except Refusal as refusal:
            bill = _bill(page_id)
            # If it was paid or closed meanwhile, the page itself is the explanation.
            if bill.is_payable:
                return _refused(request, bill, refusal)
        return HttpResponseRedirect(destination or bill.path, status=303)

    return view


@page_action
def choose(request: HttpRequest, bill: Bill) -> str | None:
    clean_form(request)
    method, _separator, channel = request.POST.get("option", "").partition(":")
    attempt = start_paying(bill, method, channel, save="save" in request.POST)
    shown = safe_instructions(attempt.instructions)
    stays_here = shown.qr_string or shown.qr_image_url or shown.account_number
    return shown.redirect_url if attempt.status == AttemptStatus.PENDING and not stays_here else None


@page_action
def claim(request: HttpRequest, bill: Bill) -> None:
    try:
        form = decode_multipart(request, read_body(request, MAX_UPLOAD_BYTES))
        method, amount, file = without_nul(str(form["method"])), int(form["amount"]), form.get("file")
    except TooLarge:
        raise too_large() from None
    except (InvalidInput, KeyError, TypeError, ValueError):
        raise InvalidInput(_("The form did not arrive whole. Please send it again.")) from None
    say_paid(bill, method, amount=amount, proof=file.content if isinstance(file, UploadedFile) else None)


@page_action
def simulate(request: HttpRequest, bill: Bill) -> None:
    clean_form(request)
    progress, outcome = progress_of(bill), request.POST.get("outcome")
    if not bill.tenant.is_test or outcome not in OUTCOMES:
        raise Http404
    if progress.step == Step.INSTRUCTIONS and progress.attempt and progress.attempt.adapter == SANDBOX:
        callback = simulation.simulate(bill.tenant, progress.attempt.session_id, State(str(outcome)))
        process_callback.run(callback.id)


@require_safe
@secret_url
def status(request: HttpRequest, page_id: str) -> HttpResponse:
    """An open page asks this again and again, so it reads only our own records."""
    bill = _bill(page_id)
    return JsonResponse({"fingerprint": fingerprint(bill, progress_of(bill)), "payable": bill.is_payable})


@require_safe
@secret_url
@limit_visits
def qr_code(request: HttpRequest, attempt_id: str) -> HttpResponse:
    """A PNG, since that is what a bank's app can pick from the gallery."""
    attempt = get_object_or_404(Attempt.unscoped, pk=attempt_id, status=AttemptStatus.PENDING)
    if not (content := attempt.instructions.get("qr_string")):
        raise Http404
    image = io.BytesIO()
    segno.make_qr(content, error="m").save(image, kind="png", scale=12, border=4)
    return HttpResponse(image.getvalue(), "image/png")


def _bill(page_id: str) -> Bill:
    try:
        return public_bill(page_id)
    except NotFound:
        raise Http404 from None


def _refused(request: HttpRequest, bill: Bill, refusal: Refusal) -> HttpResponse:
    if isinstance(bill.source, Invoice):
        response = invoice_page(request, bill.source, refusal.message)
    else:
        response = session_page(request, bill.source, refusal.message)
    response.status_code = refusal.status
    return response
