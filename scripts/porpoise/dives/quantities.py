"""Depths and times as logs write them."""

import math
import re
from contextlib import suppress
from itertools import chain, pairwise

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


def one_of_two_depths(cell: str) -> str:
    """The metric one of a cell such as `1.5 m / 5 ft`. Raises ValueError unless they agree."""
    one, other = sorted(re.split(r"[/(]", cell.rstrip(")")), key=lambda part: "f" in part.lower())
    (size, unit), (other_size, other_unit) = quantity(one), quantity(other)
    if abs(size * METRES[unit] - other_size * METRES[other_unit]) > 1:
        raise ValueError
    return one


def without_thousands(cells: list[str], is_small_unit: bool) -> tuple[list[str], str]:
    """A column's cells without any thousands separator, and a note if there is one or may be.

    `1,234` is ambiguous. The other cells decide: the mark must be followed by three digits in all
    of them, and the numbers must run more smoothly without it.
    """
    for mark in ",.' ":
        number, sign = re.compile(rf"\d[{mark}]\d"), re.escape(mark)
        marked = (cell for cell in cells if number.search(cell))
        grouped = re.compile(
            rf"[-+]?[1-9]\d{{0,2}}({sign}\d{{3}})+((?!{sign})[.,]\d+)?\s*[a-zA-Z]*"
        )
        if (first := next(marked, None)) and all(map(grouped.fullmatch, chain([first], marked))):
            plain = [cell.replace(mark, "") for cell in cells]
            without, kept = _roughness(plain), _roughness(cells)
            is_tie = math.isclose(without, kept)
            if is_small_unit if is_tie else without < kept:
                return plain, f"{mark!r} is read as a thousands separator"
            return cells, f"{mark!r} is read as a decimal mark" * is_tie
    return cells, ""


def _roughness(cells: list[str]) -> float:
    """The distance that the numbers travel, over their range. Each unreadable one adds 1."""
    numbers = []
    for cell in cells:
        with suppress(ValueError):
            numbers.append(quantity(cell)[0])
    travel = sum(abs(b - a) for a, b in pairwise(numbers))
    return len(cells) - len(numbers) + (travel / (max(numbers) - min(numbers)) if travel else 1)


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
