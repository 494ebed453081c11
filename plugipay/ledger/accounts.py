"""The chart of accounts, by the codes that the API shows."""

RECEIVABLE = "receivable"
REVENUE = "revenue"
TAX_PAYABLE = "tax_payable"
BAD_DEBT = "bad_debt"
GATEWAY_PREFIX = "gateway:"


def gateway(adapter: str) -> str:
    return f"{GATEWAY_PREFIX}{adapter}"
