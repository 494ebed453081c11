"""The view behind every API route."""

import logging
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.csrf import csrf_exempt
from rest_framework.request import Request
from rest_framework.views import APIView

from plugipay.api.authentication import authenticate
from plugipay.api.dispatch import dispatch
from plugipay.api.endpoints import Call, Endpoint
from plugipay.api.envelope import Error, Reply
from plugipay.api.payload import is_multipart, read_body
from plugipay.api.rate_limit import count_request
from plugipay.core.db.contention import RETRY_AFTER_SECONDS, is_database_busy
from plugipay.core.errors import Forbidden, InvalidInput, NotFound, RateLimited, Refusal
from plugipay.http.visit_limit import seconds_to_wait
from plugipay.workspaces.models import ApiKey

logger = logging.getLogger(__name__)


class MethodNotAllowed(Refusal):
    status = 405
    code = "method_not_allowed"


def read_only(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """For a plain view among the API's routes: a wrong method gets the envelope there too."""

    @csrf_exempt
    @wraps(view)
    def guarded(request: HttpRequest, **options: Any) -> HttpResponseBase:
        if request.method in ("GET", "HEAD"):
            return view(request, **options)
        response = Reply.refused(MethodNotAllowed("This route takes GET.")).response()
        response["Allow"] = "GET"
        return response

    return guarded


class RouteView(APIView):
    """One path, with an endpoint for each of its methods. Without any, it answers for unknown paths."""

    endpoints: Mapping[str, Endpoint] = {}
    authentication_classes = parser_classes = permission_classes = ()

    endpoint: Endpoint
    call: Call
    body: bytes

    @property
    def default_response_headers(self) -> dict[str, str]:
        return {"Cache-Control": "private, no-store"}

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.endpoint = self._endpoint_for(request)
        if self.endpoint.opens_link and (wait := seconds_to_wait(request._request, *kwargs.values())):
            self.headers["Retry-After"] = str(wait)
            raise RateLimited("This link is over its rate limit (PLUGIPAY_PAGE_RATE_LIMIT). Wait a minute.")
        self.body = read_body(request._request, self.endpoint.max_body_bytes)
        key = self._admitted_key(request) if self.endpoint.scopes else None
        self.call = Call(request._request, key)

    def respond(self, request: Request, **path_values: str) -> HttpResponseBase:
        return dispatch(self.endpoint, self.call, self.body, path_values)

    get = head = post = put = patch = delete = respond

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, SuspiciousOperation):
            exc = InvalidInput(str(exc))
        if isinstance(exc, Refusal):
            if exc.status == 401:
                self.headers["WWW-Authenticate"] = "Bearer"
            return Reply.refused(exc).response()
        if is_database_busy(exc):
            self.headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
            message = "The database is busy or unreachable. Try again, with the same Idempotency-Key."
            return Reply(503, error=Error(code="unavailable", message=message)).response()
        logger.error("An API request crashed", exc_info=exc)
        error = Error(code="internal_error", message="Something went wrong on the server. Try again.")
        return Reply(500, error=error).response()

    def _endpoint_for(self, request: Request) -> Endpoint:
        if not self.endpoints:
            raise NotFound("There is no such route. Routes have no trailing slash; see /v1/docs.")
        method = "GET" if request.method == "HEAD" else request.method or ""
        if method not in self.endpoints:
            self.headers["Allow"] = ", ".join(self.endpoints)
            raise MethodNotAllowed(f"This route takes {self.headers['Allow']}.")
        return self.endpoints[method]

    def _admitted_key(self, request: Request) -> ApiKey:
        key = authenticate(request._request, b"" if is_multipart(request._request) else self.body)
        allowance = count_request(key.tenant)
        self.headers.update(allowance.headers)
        if allowance.exceeded:
            raise RateLimited(f"The rate limit (PLUGIPAY_RATE_LIMIT) is {allowance.limit} requests a second.")
        for scope in self.endpoint.scopes:
            if not key.allows(scope):
                raise Forbidden(f"This key lacks the scope {scope}.", details={"scope": scope})
        return key
