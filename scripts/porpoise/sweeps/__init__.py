"""A sweep's plan, points and axes."""
