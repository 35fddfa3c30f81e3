"""Chebyshev collocation over one delay."""
