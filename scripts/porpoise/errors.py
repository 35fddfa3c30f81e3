"""The errors that porpoise raises on purpose. Each message is written for the user."""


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
