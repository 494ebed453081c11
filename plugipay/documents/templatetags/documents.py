from django import template
from django.urls import reverse

from plugipay.documents.colors import palette
from plugipay.documents.images import image_path

register = template.Library()
register.filter("image_path", image_path)


@register.filter
def accent_stylesheet_path(accent_color: str | None) -> str:
    return reverse("accent-stylesheet", args=[palette(accent_color).fill.removeprefix("#")])
