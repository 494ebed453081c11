"""Getting deliveries over the network."""
