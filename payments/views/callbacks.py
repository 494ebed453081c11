from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from payments.models import AdapterAccount
from payments.services.callbacks import store_callback
from plugipay.api.payload import read_body
from plugipay.core.errors import Refusal
from plugipay.http.nul import reads_own_body

MAX_CALLBACK_BYTES = 2**20


@csrf_exempt
@reads_own_body
@require_POST
def receive(request: HttpRequest, kind: str, account_id: str) -> HttpResponse:
    """Answers as soon as the callback is stored. A worker authenticates it, which can take a network call."""
    account = get_object_or_404(AdapterAccount.unscoped, pk=account_id, kind=kind)
    try:
        body = read_body(request, MAX_CALLBACK_BYTES)
    except Refusal as refusal:
        return JsonResponse({"error": refusal.message}, status=refusal.status)
    store_callback(account.tenant, kind, request.headers, body)
    return JsonResponse({"received": True})
