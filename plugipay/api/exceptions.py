"""Turning whatever a view raises into the envelope's `error`."""

import logging
from typing import Any, NotRequired

from django.core.exceptions import SuspiciousOperation
from rest_framework import exceptions
from rest_framework.response import Response

from plugipay.core.db.contention import RETRY_AFTER_SECONDS, is_database_busy
from plugipay.core.errors import InvalidInput, Refusal
from plugipay.core.shapes import Shape

logger = logging.getLogger(__name__)


class Error(Shape):
    code: str
    message: str
    field: NotRequired[str]
    """The path of the input at fault, such as `lines[2].quantity`."""
    details: NotRequired[dict[str, Any]]


def exception_handler(exc: Exception, context: dict[str, Any]) -> Response:
    if isinstance(exc, SuspiciousOperation):
        exc = InvalidInput(str(exc))
    if isinstance(exc, Refusal):
        return refusal_response(exc)
    if isinstance(exc, exceptions.APIException):
        return Response(Error(code=exc.default_code, message=str(exc.detail)), status=exc.status_code)
    if is_database_busy(exc):
        message = "The database is busy or unreachable. Try again, with the same Idempotency-Key."
        headers = {"Retry-After": str(RETRY_AFTER_SECONDS)}
        return Response(Error(code="unavailable", message=message), status=503, headers=headers)
    logger.error("An API request crashed", exc_info=exc)
    message = "Something went wrong on the server. Try again."
    return Response(Error(code="internal_error", message=message), status=500)


def refusal_response(refusal: Refusal) -> Response:
    error = Error(code=refusal.code, message=refusal.message)
    if refusal.field:
        error["field"] = refusal.field
    if refusal.details:
        error["details"] = refusal.details
    headers = {"WWW-Authenticate": "Bearer"} if refusal.status == 401 else None
    return Response(error, status=refusal.status, headers=headers)
