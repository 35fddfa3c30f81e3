"""The errors that porpoise raises on purpose. Each message is written for the user."""

import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class PorpoiseError(Exception):
    """The base of `InputError`, `ResolutionError` and `NotApplicable`."""


class InputError(PorpoiseError, ValueError):
    """A parameter, a setting or a file is not allowed."""


class ResolutionError(PorpoiseError):
    """A step size or a collocation order is too coarse to give a trustworthy answer."""


class NotApplicable(PorpoiseError):
    """The input is valid, but the quantity asked for does not exist for it."""


def require(condition: bool, name: str, value: object, allowed: str) -> None:
    """Refuse an argument unless the condition holds. `allowed` follows the words "it must be"."""
    if not condition:
        raise InputError(f"{name} is {value!r}; it must be {allowed}")


def short_repr(value: object, longest: int = 70) -> str:
    """A value in one short line, for a message."""
    shown = repr(value)
    if not isinstance(value, str):  # an array's may have several lines, but text keeps its spaces
        shown = " ".join(shown.split())
    return shown if len(shown) <= longest else f"{shown[: longest - 3]}..."


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Print the message of a PorpoiseError, and exit. This serves in `with` and as a decorator."""
    try:
        yield
    except PorpoiseError as error:
        print(error, file=sys.stderr)
        sys.exit(1)


def did_you_mean(typed: str, names: Collection[str]) -> str:
    """A question that offers the nearest of the names, or nothing if none is near."""
    # The same letters in another order come first, since difflib rates such a slip low.
    swapped = [name for name in names if sorted(name) == sorted(typed)]
    nearest = swapped or get_close_matches(typed, names, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else ""
