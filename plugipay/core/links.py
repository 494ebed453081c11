from django.conf import settings


def public_url(path: str) -> str:
    return f"{settings.PUBLIC_URL}{path}"
