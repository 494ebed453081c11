from contextlib import suppress

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from payments.adapters.protocol import ProviderFailure
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT
from payments.selectors import hosted_session_url
from payments.services.provider_calls import refresh_attempt
from plugipay.core.public_pages import secret_url


@require_safe
@secret_url
def from_provider(request: HttpRequest, attempt_id: str) -> HttpResponse:
    """Coming back proves nothing, so the provider is asked."""
    attempt = get_object_or_404(Attempt.unscoped, pk=attempt_id)
    if attempt.status in AWAITED_ATTEMPT:
        with suppress(ProviderFailure):
            refresh_attempt(attempt)
    return redirect(hosted_session_url(attempt.session))
