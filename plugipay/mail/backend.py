"""Django's SMTP backend, with `smtps://` as implicit TLS and with passwords in any script."""

import smtplib
import ssl
from base64 import b64encode
from typing import Any

from django.conf import settings
from django.core.mail.backends import smtp

# These greet in plain text, and some count a TLS handshake against its sender.
STARTTLS_PORTS = (25, 587, 2525)


class _Utf8Login(smtplib.SMTP):
    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        """smtplib sends only ASCII, though RFC 4616 asks for UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in offered:
            mechanism, answers = "PLAIN", [f"\0{user}\0{password}"]
        elif "LOGIN" in offered:
            mechanism, answers = "LOGIN", [user, password]
        else:
            raise smtplib.SMTPNotSupportedError(
                "The server offers neither AUTH PLAIN nor LOGIN, which a password outside ASCII needs."
            )
        code, reply = self.docmd("AUTH", mechanism)
        while code == 334 and answers:
            code, reply = self.docmd(b64encode(answers.pop(0).encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class _Utf8LoginOverTls(_Utf8Login, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _Utf8LoginOverTls if self.use_ssl else _Utf8Login

    def open(self) -> bool | None:
        """`smtps://` also serves installations that use it for STARTTLS. Both ways verify the certificate."""
        if self.connection or settings.EMAIL_SCHEME != "smtps":
            return super().open()
        if self.port not in STARTTLS_PORTS:
            self.use_ssl, self.use_tls = True, False
            try:
                return super().open()
            except OSError as error:
                if not self._may_want_starttls(error):
                    raise
        self.use_ssl, self.use_tls = False, True
        return super().open()

    def _may_want_starttls(self, error: OSError) -> bool:
        if isinstance(error, ssl.SSLError):
            # How OpenSSL's versions report a greeting in plain text.
            return error.reason in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE", "UNKNOWN_PROTOCOL")
        # With no port given, implicit TLS tried 465, and STARTTLS tries 25.
        return not self.port and not isinstance(error, smtplib.SMTPException)
