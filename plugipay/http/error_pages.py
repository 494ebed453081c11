"""Error pages that Django would leave blank, or render without knowing the visitor's language."""

from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import render
from django.template.loader import render_to_string


def server_error(request: HttpRequest) -> HttpResponse:
    return render(request, "500.html", status=500)


def wrong_method(request: HttpRequest, allowed: Iterable[str]) -> HttpResponse:
    """People meet it when signing in again sends them on to the address of a form's action."""
    return HttpResponseNotAllowed(allowed, render_to_string("405.html", request=request))
