"""What an import would add, and what stands in its way. Nothing here writes."""
