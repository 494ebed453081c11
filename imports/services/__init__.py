"""One module per action. Lock order: the import, the import counter, customers, the invoice counter."""
