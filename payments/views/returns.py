from contextlib import suppress

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from payments.adapters.protocol import ProviderFailure
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT
from payments.selectors import hosted_session_url
from payments.services.provider_calls import refresh_attempt
from plugipay.core.db.contention import unless_locked
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits


@require_safe
@secret_url
@limit_visits
def from_provider(request: HttpRequest, attempt_id: str) -> HttpResponse:
    """Coming back proves nothing, so the provider is asked."""
    attempt = get_object_or_404(Attempt.unscoped, pk=attempt_id)
    if attempt.status in AWAITED_ATTEMPT:
        # Behind a long write, it is left to the provider's callback or to polling.
        with suppress(ProviderFailure), unless_locked(patience=1):
            refresh_attempt(attempt)
    invoice = attempt.session.invoice
    # Whoever began this under an earlier link must not be handed the new one.
    if invoice and invoice.link_replaced_at and attempt.created_at <= invoice.link_replaced_at:
        return render(request, "payments/link_replaced.html")
    return redirect(hosted_session_url(attempt.session))
