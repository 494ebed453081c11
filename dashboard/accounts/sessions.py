"""Sessions that do not make a page wait for SQLite's write lock."""

from django.conf import settings
from django.contrib.sessions import middleware
from django.contrib.sessions.backends import db
from django.http import HttpRequest

from plugipay.core.db.contention import unless_locked

# These store a secret that the form which they show cannot do without.
MUST_BE_SAVED = ("/accounts/2fa/totp/activate/", "/accounts/password/reset/key/")


class SessionStore(db.SessionStore):
    """For a GET. What it skips, such as remembering the workspace, the next request does again.

    The class's name is part of each session's signature, so it stays the same as Django's.
    """

    def save(self, must_create: bool = False) -> None:
        if must_create or self.session_key is None:
            super().save(must_create)
            return
        with unless_locked():
            super().save()

    def delete(self, session_key: str | None = None) -> None:
        """A GET ends only a session that a change of password has already made worthless."""
        with unless_locked():
            super().delete(session_key)

    def cycle_key(self) -> None:
        """After a change of SECRET_KEY."""
        current = self.session_key
        with unless_locked():
            super().cycle_key()
            return
        self._session_key = current


class SessionMiddleware(middleware.SessionMiddleware):
    def process_request(self, request: HttpRequest) -> None:
        if request.method in ("GET", "HEAD") and not request.path.startswith(MUST_BE_SAVED):
            request.session = SessionStore(request.COOKIES.get(settings.SESSION_COOKIE_NAME))
        else:
            super().process_request(request)
