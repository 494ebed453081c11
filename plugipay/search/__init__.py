"""Finding documents by what a person types, from indexes."""
