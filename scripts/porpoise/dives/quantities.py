"""Depths and times as logs write them."""

import re

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
SECONDS = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}
_SPELLINGS = {
    "m": "meter meters metre metres",
    "ft": "feet foot",
    "s": "sec secs second seconds sek",
    "ms": "msec milliseconds",
    "min": "mins minute minutes",
    "h": "hour hours",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_QUANTITY = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*([a-z]*)", re.ASCII)
_COLONS = re.compile(r"(?:(\d+):)?(\d+):([0-5]?\d(?:[.,]\d+)?)\s*(min|am|pm|)", re.ASCII)


def unit_of(word: str) -> str:
    word = word.strip().lower().rstrip(".")
    return _UNITS.get(word, word)


def quantity(text: str) -> tuple[float, str]:
    """A number with either decimal mark, and its unit if it has one. Raises ValueError."""
    if not (found := _QUANTITY.fullmatch(text.replace("\N{MINUS SIGN}", "-").strip().lower())):
        raise ValueError
    return float(found[1].replace(",", ".")), unit_of(found[2])


def clock(text: str, *, in_hours: bool = False) -> float:
    """m:ss or h:mm:ss, in s. Two parts are h:mm if it is said so. Raises ValueError."""
    if not (found := _COLONS.fullmatch(text.strip().lower())):
        raise ValueError
    hours, minutes, seconds = (
        float((part or "0").replace(",", ".")) for part in found.groups()[:3]
    )
    half = found[4] if found[4] != "min" else ""
    if found[1] is None and (in_hours or half):
        hours, minutes, seconds = minutes, seconds, 0
    if half:
        hours = hours % 12 + 12 * (half == "pm")
    return 3600 * hours + 60 * minutes + seconds
