"""The compiled loop, and what feeds it."""
