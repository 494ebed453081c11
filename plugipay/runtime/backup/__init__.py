"""A copy of an installation that any database, storage and later release can take."""
