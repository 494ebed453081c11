"""The rate limits. Each raises its own refusal, which names the setting that lifts it."""

from typing import Any

from rest_framework.throttling import BaseThrottle

from plugipay.api.rate_limit import count_request
from plugipay.core.errors import RateLimited
from plugipay.http.visit_limit import seconds_to_wait


class LinkThrottle(BaseThrottle):
    """A view that `opens_link` shares the allowance of the hosted page whose link is in its path."""

    def allow_request(self, request: Any, view: Any) -> bool:
        if view.opens_link and (wait := seconds_to_wait(request, view.kwargs[view.lookup_url_kwarg])):
            view.headers["Retry-After"] = str(wait)
            raise RateLimited("This link is over its rate limit (PLUGIPAY_PAGE_RATE_LIMIT). Wait a minute.")
        return True


class WorkspaceThrottle(BaseThrottle):
    """All the keys of a workspace and mode share one allowance. Every answer says what is left."""

    def allow_request(self, request: Any, view: Any) -> bool:
        if request.auth is None:
            return True
        allowance = count_request(request.tenant)
        view.headers.update(allowance.headers)
        if allowance.exceeded:
            raise RateLimited(f"The rate limit (PLUGIPAY_RATE_LIMIT) is {allowance.limit} requests a second.")
        return True
