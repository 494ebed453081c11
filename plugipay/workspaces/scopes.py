"""What an API key may be allowed to do."""

ALL = "*"
RESOURCES = (
    "customer",
    "invoice",
    "checkout",
    "refund",
    "adapter",
    "plan",
    "subscription",
    "portal",
    "template",
    "ledger",
    "report",
    "event",
    "webhook",
)
SCOPES = tuple(f"plugipay:{resource}:{access}" for resource in RESOURCES for access in ("read", "write"))
