import logging
import time
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from plugipay.config.logs import activity, current_request_id, route_of
from plugipay.core.db.contention import RETRY_AFTER_SECONDS, is_database_busy
from plugipay.core.ids import new_id
from plugipay.http.error_pages import server_error

Handler = Callable[[HttpRequest], HttpResponseBase]

DEFAULT_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'"
)
METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
# Asked every few seconds, so logged only when they fail.
PROBES = {"/healthz", "/metrics"}


def https_behind_proxy(get_response: Handler) -> Handler:
    """Take a request for HTTPS unless the proxy says otherwise, so that a silent proxy causes no loop."""
    if not settings.SECURE_SSL_REDIRECT:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponseBase:
        came_plain = request.META.get("HTTP_X_FORWARDED_PROTO") == "http"
        request.META["wsgi.url_scheme"] = "http" if came_plain else "https"
        return get_response(request)

    return middleware


def request_id(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        own_id = new_id("req")
        token = current_request_id.set(own_id)
        try:
            response = get_response(request)
            response["X-Request-Id"] = own_id
            _log_request(request, response.status_code, started)
            return response
        finally:
            current_request_id.reset(token)

    return middleware


def _log_request(request: HttpRequest, status: int, started: float) -> None:
    level = logging.ERROR if status >= 500 else logging.INFO
    if activity.isEnabledFor(level) and not (status == 200 and request.path in PROBES):
        fields = {
            "method": request.method if request.method in METHODS else "OTHER",
            "route": route_of(request),
            "status": status,
            "ms": round((time.perf_counter() - started) * 1000, 1),
        }
        activity.log(level, "request", extra={"fields": fields})


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", DEFAULT_POLICY)
        return response

    return middleware


class BusyDatabase(MiddlewareMixin):
    """A page that could not get at the database in time is no crash, and is worth trying again."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not is_database_busy(exception):
            return None
        response = server_error(request)
        response.status_code = 503
        response["Retry-After"] = str(RETRY_AFTER_SECONDS)
        return response
