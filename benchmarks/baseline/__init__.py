"""Stock Django and DRF: an invoice with lines, and no authentication, numbering, ledger or events."""
