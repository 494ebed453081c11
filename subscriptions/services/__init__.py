"""One module per action. Lock order: an existing invoice, its session, customer, subscription, counters."""
