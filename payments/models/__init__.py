from payments.models.checkout import Attempt, CheckoutSession
from payments.models.providers import AdapterAccount, Callback, MethodChoices, SandboxOrder, SavedMethod
from payments.models.refund import Refund

__all__ = [
    "AdapterAccount",
    "Attempt",
    "Callback",
    "CheckoutSession",
    "MethodChoices",
    "Refund",
    "SandboxOrder",
    "SavedMethod",
]
