"""One module per action. Lock order: invoice, customer, invoice counter, receipt counter."""
