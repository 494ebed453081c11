from typing import Any

from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from plugipay.api.authentication import HMAC_SCHEME
from plugipay.core.errors import Forbidden, Unauthenticated
from plugipay.workspaces.models import ApiKey


class HasScopes(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.auth, ApiKey):
            raise Unauthenticated(
                f"Send `Authorization: Bearer <secret>`, or sign the request with {HMAC_SCHEME}."
            )
        scopes = scopes_for(view, request.method or "")
        for scope in scopes:
            if not request.auth.allows(scope):
                raise Forbidden(f"This key lacks the scope {scope}.", details={"scope": scope})
        # A view that forgot to name its scopes is open to no key.
        return bool(scopes)


def scopes_for(view: Any, method: str) -> tuple[str, ...]:
    """The view's `required_scopes`, or else `plugipay:<resource>:read` or `:write` for its `resources`."""
    if HasScopes not in view.permission_classes:
        return ()
    access = "read" if method in ("GET", "HEAD") else "write"
    return view.required_scopes or tuple(f"plugipay:{resource}:{access}" for resource in view.resources)
