"""Advice for a name that was probably misspelt."""

from collections.abc import Collection
from difflib import get_close_matches


def did_you_mean(typed: str, names: Collection[str]) -> str:
    """A question that offers the nearest of the names, or nothing if none is near."""
    # The same letters in another order come first, since difflib rates such a slip low.
    swapped = [name for name in names if sorted(name) == sorted(typed)]
    nearest = swapped or get_close_matches(typed, names, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else ""
