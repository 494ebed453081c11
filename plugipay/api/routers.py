from django.urls import URLPattern, URLResolver, register_converter
from django.urls.converters import StringConverter
from rest_framework.routers import SimpleRouter


class IdConverter(StringConverter):
    # No dot: an id must not swallow `.pdf`.
    regex = "[A-Za-z0-9_-]{1,100}"


class FileNameConverter(StringConverter):
    regex = rf"{IdConverter.regex}\.[a-z]{{3,4}}"


register_converter(IdConverter, "id")
register_converter(FileNameConverter, "file_name")


class ApiRouter(SimpleRouter):
    def __init__(self) -> None:
        super().__init__(trailing_slash=False, use_regex_path=False)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Fixed paths first, so that `subscriptions/settings` is not read as a subscription's id."""
        return sorted(super().get_urls(), key=lambda url: str(url.pattern).count("<"))
