"""Locks are taken in this order: the workspace, endpoints by id, then their deliveries."""
