"""What pages and API routes share: middleware, error pages and guards for public links."""
