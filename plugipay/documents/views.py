from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from plugipay.documents.colors import palette

ONE_WEEK = 7 * 24 * 3600


@require_safe
@cache_control(public=True, max_age=ONE_WEEK)
def accent_stylesheet(request: HttpRequest, color: str) -> HttpResponse:
    """A merchant's colour as a stylesheet, since the content security policy allows no inline style."""
    colors = palette(f"#{color}")
    tokens = f"--accent:{colors.fill};--on-accent:{colors.text_on_fill};--accent-ink:{colors.ink}"
    return HttpResponse(f":root{{{tokens}}}\n", content_type="text/css; charset=utf-8")
