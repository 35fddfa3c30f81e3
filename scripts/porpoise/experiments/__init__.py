"""The numerical experiments that several figures share."""
