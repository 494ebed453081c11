"""How often a link that needs no sign-in may be opened."""

import hashlib
import math
import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from plugipay.http.client_address import client_address
from plugipay.http.public_pages import keep_url_private

View = Callable[..., HttpResponse]

WINDOW_SECONDS = 60
# One visitor cannot use up a link, and many addresses together cannot go far beyond one.
VISITORS_PER_LINK = 5
# For a PDF that may have to be rendered afresh each time.
FRESH_PDF_VISITS = 10

# Each process counts for itself, since its own time is what this protects, and so a page writes nothing.
_visits = LocMemCache("visits", {"TIMEOUT": WINDOW_SECONDS, "OPTIONS": {"MAX_ENTRIES": 20_000}})


def seconds_to_wait(request: HttpRequest, link: str, *, visits: int = 1) -> int:
    """Count a visit. Zero lets it in."""
    window, elapsed = divmod(time.time(), WINDOW_SECONDS)
    limit = settings.PAGE_RATE_LIMIT
    is_allowed = (
        _count(f"{window}:{link}:{client_address(request)}", visits) < limit
        and _count(f"{window}:{link}", visits) < limit * VISITORS_PER_LINK
    )
    return 0 if is_allowed else math.ceil(WINDOW_SECONDS - elapsed)


def _count(name: str, visits: int) -> int:
    """The visits before these."""
    key = hashlib.sha256(name.encode()).hexdigest()
    try:
        return _visits.incr(key, visits) - visits
    except ValueError:
        _visits.add(key, visits)
        return 0


def limit_visits(view: View) -> View:
    """The first value in the path is the link, so a page shares its allowance with its PDF and its forms."""

    @wraps(view)
    def limited(request: HttpRequest, **path_values: Any) -> HttpResponse:
        wait = seconds_to_wait(request, next(iter(path_values.values())))
        return too_many_visits(request, wait) if wait else view(request, **path_values)

    return limited


def too_many_visits(request: HttpRequest, wait: int) -> HttpResponse:
    response = render(request, "too_many_visits.html", status=429)
    response["Retry-After"] = str(wait)
    return keep_url_private(response)
