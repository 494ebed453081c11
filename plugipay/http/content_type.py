"""Django trusts a request's Content-Type before any of our middleware runs."""

from collections.abc import Callable
from typing import Any

from django.utils.http import parse_header_parameters

# Django would use any codec that Python has. Some make lone surrogates, and some make no text at all.
CHARSETS = {"utf-8", "utf8", "us-ascii", "iso-8859-1"}


def with_safe_content_type(application: Callable[..., Any]) -> Callable[..., Any]:
    """Drop parameters that cannot be used. JSON is UTF-8 anyway, and a form with no boundary gets a 400."""

    def guarded(environ: dict[str, Any], *start_response: Any) -> Any:
        if not _is_usable(environ.get("CONTENT_TYPE", "")):
            environ["CONTENT_TYPE"] = environ["CONTENT_TYPE"].partition(";")[0]
        return application(environ, *start_response)

    return guarded


def _is_usable(content_type: str) -> bool:
    try:
        return parse_header_parameters(content_type)[1].get("charset", "utf-8").lower() in CHARSETS
    except (ValueError, LookupError, TypeError):
        return False
