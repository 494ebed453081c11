from django import template
from django.conf import settings
from django.utils import translation

register = template.Library()


@register.simple_tag(takes_context=True)
def visitor_languages(context: template.Context) -> list[str]:
    """Every language, the visitor's likeliest first. It reads no database, which may be what failed."""
    likeliest, request = translation.get_language(), getattr(context, "request", None)
    if request is not None and likeliest == settings.LANGUAGE_CODE:
        likeliest = translation.get_language_from_request(request)
    return sorted(dict(settings.LANGUAGES), key=lambda code: code != likeliest)
