"""Reading settings from the environment. Imported by the settings, so it must not need them."""

from collections.abc import Collection
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import parse_qs, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured


class Environment(environ.Env):
    """Names the variable that cannot be read."""

    def get_value(self, var: str, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().get_value(var, *args, **kwargs)
        except ValueError as error:
            raise ImproperlyConfigured(f"{var} cannot be read: {error}.") from error

    def number(self, var: str, *, default: float) -> float:
        # Given `float` itself, django-environ drops letters, and reads `5m` as 5.
        return self.get_value(var, cast=partial(float), default=default)

    def service_url(self, var: str, schemes: Collection[str], *, example: str) -> str:
        """Empty if it is not set. The refusal does not quote it, since it may hold a password."""
        text = self.str(var, default="")
        with suppress(ValueError):
            url = urlsplit(text)
            # A list of PostgreSQL hosts has no single port.
            if not text or (url.scheme in schemes and ("," in url.netloc or url.port != 0)):
                return text
        raise ImproperlyConfigured(f"{var} must be a URL such as {example}.")

    def redis_url(self, var: str) -> str:
        """With TLS, it says outright that certificates are verified: Celery's default is not to."""
        text = self.service_url(var, ("redis", "rediss"), example="redis://host:6379/0")
        url = urlsplit(text)
        if url.scheme != "rediss":
            return text
        # Celery also takes `CERT_REQUIRED`, which the Redis client does not, and reads a typo as `none`.
        wanted = parse_qs(url.query).get("ssl_cert_reqs", ["required"])[-1].lower().removeprefix("cert_")
        if wanted not in ("required", "optional", "none"):
            raise ImproperlyConfigured(f"In {var}, ssl_cert_reqs must be required or none.")
        others = [pair for pair in url.query.split("&") if pair and not pair.startswith("ssl_cert_reqs=")]
        return url._replace(query="&".join([*others, f"ssl_cert_reqs={wanted}"])).geturl()
