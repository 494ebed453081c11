"""A workspace's settings as one whole: business, brand, tax, receipts and ways to pay."""
