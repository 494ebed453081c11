"""The language of pages that are outside any workspace."""

from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.template.response import SimpleTemplateResponse
from django.utils import translation
from django.views.decorators.cache import never_cache

from dashboard.access import WORKSPACE_KEY, View
from plugipay.workspaces.people import memberships_of

YEAR_IN_SECONDS = 365 * 24 * 3600


def chosen_language(request: HttpRequest) -> str | None:
    choices = request.GET.get("lang"), request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
    return next((choice for choice in choices if choice in dict(settings.LANGUAGES)), None)


def account_page(view: View) -> View:
    """Show a view, uncached, in the visitor's language. `?lang=` chooses one, and a cookie keeps it."""

    @never_cache
    @wraps(view)
    def translated(request: HttpRequest, **path_values: str) -> HttpResponseBase:
        chosen = chosen_language(request)
        language = _own_language(request) or chosen or translation.get_language_from_request(request)
        with translation.override(language):
            response = view(request, **path_values)
            if isinstance(response, SimpleTemplateResponse):
                response.render()
        if chosen and "lang" in request.GET:
            response.set_cookie(settings.LANGUAGE_COOKIE_NAME, chosen, YEAR_IN_SECONDS, samesite="Lax")
        return response

    return translated


def _own_language(request: Any) -> str | None:
    """The one that this person's dashboard is in."""
    if not request.user.is_authenticated:
        return None
    current = memberships_of(request.user).filter(workspace=request.session.get(WORKSPACE_KEY))
    return request.user.locale or current.values_list("workspace__locale", flat=True).first()
