"""Doing a form's work once, however often and however simultaneously the form is sent."""

from collections.abc import Callable
from typing import NoReturn

from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.response import Response

from dashboard.access import DashboardRequest
from plugipay.api.idempotency import fingerprint, run_once
from plugipay.core.errors import Conflict, InvalidInput, Refusal

# `{% form_guard %}` puts a fresh one in every form that it renders.
TOKEN_FIELD = "once"
MAX_TOKEN_LENGTH = 64


def once(request: DashboardRequest, action: Callable[[], str], *, part: str = "") -> str:
    """Run `action` in a transaction and return its result, such as an id. A repeat gets the same result.

    Check an object's state inside `action`, since a repeat finds it already changed. A refusal is raised
    and not remembered. Repeats are recognised for as long as the API's idempotency keys are.
    A form whose work is several transactions names each with `part`.
    """
    token = request.POST.get(TOKEN_FIELD, "")
    if not 0 < len(token) <= MAX_TOKEN_LENGTH:
        raise InvalidInput(_("This form is out of date, so nothing was saved. Send it again."))
    key = f"form:{token}:{part}"
    content = {name: values for name, values in request.POST.lists() if name != "csrfmiddlewaretoken"}
    refusals: list[Refusal] = []

    def write() -> Response:
        try:
            return Response(action())
        except Refusal as refusal:
            refusals.append(refusal)
            raise

    with transaction.atomic():
        try:
            outcome = run_once(request.tenant, key, fingerprint("POST", request.path, content), write, _never)
        except Conflict:
            message = _(
                "This form was already sent and saved, with other details. "
                "Send it again only if you mean to do this a second time."
            )
            raise Conflict(message) from None
        if refusals:
            raise refusals[0]
    return str(outcome.data)


def _never(reference: str) -> NoReturn:
    raise AssertionError("A form's work is never left pending.")
