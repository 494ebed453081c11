"""The ways an action can be refused. The API, the admin and the pages all show these."""

from typing import Any


class Refusal(Exception):
    status = 400
    code = "VALIDATION_ERROR"

    def __init__(
        self,
        message: str,
        *,
        field: str | None = None,
        details: dict[str, Any] | None = None,
        code: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
        self.details = details
        self.code = code or self.code


class InvalidInput(Refusal):
    pass


class Unauthenticated(Refusal):
    status = 401
    code = "invalid_key"


class Forbidden(Refusal):
    status = 403
    code = "insufficient_scope"


class NotFound(Refusal):
    status = 404
    code = "not_found"


class Conflict(Refusal):
    status = 409
    code = "conflict"


class NoRecipient(Conflict):
    code = "no_recipient"


class TooLarge(Refusal):
    status = 413
    code = "payload_too_large"


class PaymentMethodRequired(Refusal):
    status = 422
    code = "payment_method_required"


class ChargeDeclined(Refusal):
    status = 422
    code = "insufficient_funds"


class RateLimited(Refusal):
    status = 429
    code = "rate_limited"


class MailRejected(Refusal):
    status = 502
    code = "mail_rejected"


class ProviderError(Refusal):
    status = 502
    code = "provider_error"
