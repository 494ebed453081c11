"""The chart of accounts, by the codes that the API shows."""

RECEIVABLE = "receivable"
REVENUE = "revenue"
TAX_PAYABLE = "tax_payable"
BAD_DEBT = "bad_debt"
REFUNDS = "refunds"
# What went back to customers beyond what they had paid. It undoes no sale, and so no tax.
OVER_REFUNDS = "over_refunds"
CUSTOMER_CREDIT = "customer_credit"
GATEWAY_PREFIX = "gateway:"
# The adapter of money that the merchant recorded or confirmed, which no provider can take back.
MANUAL = "manual"


def gateway(adapter: str) -> str:
    return f"{GATEWAY_PREFIX}{adapter}"
