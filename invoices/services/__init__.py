"""One module per action. Lock order: invoice, customer, then counters, the receipt counter last."""
