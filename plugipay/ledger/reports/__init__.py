"""Reports. Each reads the ledger alone, for one currency, so that none can disagree with it."""
