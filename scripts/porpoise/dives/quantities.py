"""Depths and times as logs write them."""

import math
import re
from contextlib import suppress
from itertools import pairwise

# The size of each unit.
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
SECONDS = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}
_SPELLINGS = {
    "m": ("meter", "meters", "metre", "metres"),
    "ft": ("feet", "foot"),
    "s": ("sec", "secs", "second", "seconds", "sek"),
    "ms": ("msec", "milliseconds"),
    "min": ("mins", "minute", "minutes"),
    "h": ("hour", "hours"),
}
_UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in words}

THOUSANDS_MARKS = ",.' "
MOST_DISAGREEMENT = 1  # m, between two depths in one cell, each of which may be rounded

_QUANTITY = re.compile(
    r"""
    (?P<number> [-+]? (?: \d+[.,]?\d* | [.,]\d+ ) (?: e[-+]?\d+ )? )
    \s* (?P<unit> [a-z]* )
    """,
    re.ASCII | re.VERBOSE,
)
_CLOCK = re.compile(
    r"""
    (?: (?P<hours> \d+ ) : )?
    (?P<minutes> \d+ ) :
    (?P<seconds> [0-5]?\d (?: [.,]\d+ )? )
    \s* (?: min | (?P<half_of_day> am | pm ) )?
    """,
    re.ASCII | re.VERBOSE,
)


def unit_of(word: str) -> str:
    """The symbol of a unit that is spelt out. Any other word is only put in lower case."""
    word = word.strip().lower().rstrip(".")
    return _UNIT_OF_WORD.get(word, word)


def quantity(text: str) -> tuple[float, str]:
    """A number with either decimal mark, and its unit if it has one. Raises ValueError."""
    plain = text.replace("\N{MINUS SIGN}", "-").strip().lower()
    found = _QUANTITY.fullmatch(plain)
    if not found:
        raise ValueError
    return float(found["number"].replace(",", ".")), unit_of(found["unit"])


def numbers_in(cells: list[str]) -> list[float]:
    """The number of each cell that has one, whatever its unit."""
    numbers = []
    for cell in cells:
        with suppress(ValueError):
            number, _ = quantity(cell)
            numbers.append(number)
    return numbers


def one_of_two_depths(cell: str) -> str:
    """The metric depth of a cell such as `1.5 m / 5 ft` or `5 ft (1.5 m)`.

    Raises ValueError unless there are two depths that agree, and KeyError for an unknown unit.
    """
    parts = re.split(r"[/(]", cell.rstrip(")"))
    metric, other = sorted(parts, key=_is_in_feet)
    if abs(_in_metres(metric) - _in_metres(other)) > MOST_DISAGREEMENT:
        raise ValueError
    return metric


def _is_in_feet(depth: str) -> bool:
    return "f" in depth.lower()


def _in_metres(depth: str) -> float:
    size, unit = quantity(depth)
    return size * METRES[unit]


def without_thousands(cells: list[str], is_small_unit: bool) -> tuple[list[str], str]:
    """A column's cells without any thousands separator, and a note if there is one or may be.

    `1,234` is ambiguous. The other cells decide: the mark must be followed by three digits in all
    of them, and the numbers must run more smoothly without it. If they run equally smoothly, it
    separates thousands only in a small unit, such as ms, whose numbers are large.
    """
    for mark in THOUSANDS_MARKS:
        if not _may_separate_thousands(mark, cells):
            continue
        unmarked = [cell.replace(mark, "") for cell in cells]
        as_separator = _roughness(unmarked)
        as_decimal_mark = _roughness(cells)
        is_tie = math.isclose(as_separator, as_decimal_mark)
        is_separator = is_small_unit if is_tie else as_separator < as_decimal_mark
        if is_separator:
            return unmarked, f"{mark!r} is read as a thousands separator"
        if is_tie:
            return cells, f"{mark!r} is read as a decimal mark"
        return cells, ""
    return cells, ""


def _may_separate_thousands(mark: str, cells: list[str]) -> bool:
    """Whether a mark occurs between digits, and always before a group of three."""
    escaped = re.escape(mark)
    between_digits = re.compile(rf"\d{escaped}\d")
    grouped = re.compile(
        r"[-+]?[1-9]\d{0,2}"  # up to three digits
        rf"({escaped}\d{{3}})+"  # groups of three
        rf"((?!{escaped})[.,]\d+)?"  # decimals, after another mark
        r"\s*[a-zA-Z]*"  # a unit
    )
    occurs = False
    for cell in cells:
        if between_digits.search(cell):
            if not grouped.fullmatch(cell):
                return False
            occurs = True
    return occurs


def _roughness(cells: list[str]) -> float:
    """The distance that the numbers travel, over their range. Each unreadable cell adds 1.

    Numbers that only rise, only fall or never change have the least roughness, which is 1.
    """
    numbers = numbers_in(cells)
    unreadable = len(cells) - len(numbers)
    travel = sum(abs(after - before) for before, after in pairwise(numbers))
    if not travel:
        return unreadable + 1
    return unreadable + travel / (max(numbers) - min(numbers))


def clock(text: str, *, in_hours: bool = False) -> float:
    """A time such as m:ss or h:mm:ss, in s. Raises ValueError.

    Two parts are h:mm if they are said to be `in_hours`, or are followed by am or pm.
    """
    found = _CLOCK.fullmatch(text.strip().lower())
    if not found:
        raise ValueError
    hours = float(found["hours"] or 0)
    minutes = float(found["minutes"])
    seconds = float(found["seconds"].replace(",", "."))
    half_of_day = found["half_of_day"]
    if found["hours"] is None and (in_hours or half_of_day):
        hours, minutes, seconds = minutes, seconds, 0
    if half_of_day:
        hours %= 12  # 12:30 am is half an hour after midnight
    if half_of_day == "pm":
        hours += 12
    return 3600 * hours + 60 * minutes + seconds
