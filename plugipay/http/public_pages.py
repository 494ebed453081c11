"""Responses whose URL is a bearer token."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from django.http import HttpResponseBase

Arguments = ParamSpec("Arguments")
Response = TypeVar("Response", bound=HttpResponseBase)


def keep_url_private(response: Response) -> Response:
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex, nofollow"
    response["Cache-Control"] = "private, no-store"
    return response


def secret_url(view: Callable[Arguments, Response]) -> Callable[Arguments, Response]:
    @wraps(view)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Response:
        return keep_url_private(view(*args, **kwargs))

    return wrapper
