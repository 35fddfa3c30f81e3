"""Find a CSV's header, and in it the columns of time and depth."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from porpoise.dives.kinds import LIST_OF_DIVES, UNKNOWN
from porpoise.dives.profile import CONVERT
from porpoise.dives.quantities import METRES, SECONDS, unit_of
from porpoise.errors import InputError

SEPARATORS = "\t;,|"
# The headings of each column, without their units. The first one that a header has is taken. Only
# a whole heading counts, since `Max Depth` and the like are not the depth of a sample.
DEPTH_NAMES = (
    "sample depth",
    "depth",
    "current depth",
    "dive depth",
    "tiefe",
    "profondeur",
    "profundidad",
    "profondità",
)
TIME_NAMES = (
    "sample time",
    "dive time",
    "divetime",
    "elapsed time",
    "elapsed",
    "run time",
    "runtime",
    "abgelaufene tauchzeit",
    "tauchzeit",
    "time",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "timestamp",
    "datetime",
    "date time",
    "date/time",
    "seconds",
)
DATE_NAMES = ("date", "datum")
DIVE_NUMBER_NAMES = ("dive number", "dive no", "dive id", "dive")

KNOWN_UNITS = METRES.keys() | SECONDS.keys()
# The unit of depth, by the value of a field `Imperial Units`.
IMPERIAL = {"true": "ft", "false": "m", "1": "ft", "0": "m", "wahr": "ft", "falsch": "m"}
TABLE_LINES = 20  # so many of the last lines show whether a text is a table

_UNIT_IN_BRACKETS = re.compile(r"(?P<name>[^(\[]*?) ?[(\[](?:in )?(?P<unit>.*)[)\]]")
_UNIT_AS_LAST_WORD = re.compile(r"(?P<name>.+?)(?: in |, | / |[ /])(?P<unit>\w+)")
_LONE_NUMBER = re.compile(r"[-\d\s.:]+")


@dataclass(frozen=True)
class Hints:
    """The user's names and units of columns, for a CSV whose header does not give them."""

    time_column: str | None = None
    depth_column: str | None = None
    time_unit: str | None = None
    depth_unit: str | None = None


class Column(NamedTuple):
    place: int  # counted from 0
    unit: str  # as the header has it, or else empty


class Header(NamedTuple):
    line: int  # counted from 0
    separator: str
    width: int  # the number of cells
    time: Column
    depth: Column
    date: Column | None
    dive_number: Column | None
    start: Column | None  # the time of day at which the dive began, beside each sample's own time


class _Heading(NamedTuple):
    name: str  # in lower case
    unit: str  # empty if there is none


def find_header(lines: list[str], hints: Hints) -> Header:
    """The first of these lines that names a time and a depth column, with any of the separators.

    Raises InputError if none does, with advice that fits what the lines seem to be.
    """
    missing = ["time", "depth"]
    for index, line in enumerate(lines):
        for separator in SEPARATORS:
            cells = _cells(line, separator)
            time = _column(cells, TIME_NAMES, hints.time_column, unique=True)
            # A line with no time is not the header, so it may name a depth as often as it likes.
            depth = _column(cells, DEPTH_NAMES, hints.depth_column, unique=time is not None)
            if time and depth and depth != time:
                # Subsurface's `time` is the start of the dive, since it also has a `sample time`.
                start = _column(cells, ["time"])
                return Header(
                    line=index,
                    separator=separator,
                    width=len(cells),
                    time=time,
                    depth=_with_checked_unit(depth, lines[:index], separator),
                    date=_column(cells, DATE_NAMES),
                    dive_number=_column(cells, DIVE_NUMBER_NAMES),
                    start=None if start == time else start,
                )
            if time:
                missing = ["depth"]
            elif depth:
                missing = ["time"]
    if not _is_table(lines):
        raise InputError(UNKNOWN)
    raise InputError(_advice_on_table(lines[0], missing))


def _with_checked_unit(depth: Column, lines_above: list[str], separator: str) -> Column:
    """The depth column, with the unit of its heading or else that of the lines above the header."""
    unit = depth.unit or _unit_above_header(lines_above, separator)
    if unit and unit not in METRES:
        raise InputError(f"its depth's unit is none of {', '.join(METRES)}")
    return Column(depth.place, unit)


def _advice_on_table(first_line: str, missing: list[str]) -> str:
    """What to do with a table that lacks these columns, with the likeliest cause first."""
    lack = f"no {' or '.join(missing)} column was found"
    keys = " and ".join(f"dives.{name}_column" for name in missing)
    has_max_depth = re.search(r"max\.? ?depth", first_line, re.IGNORECASE)
    has_date_or_number = re.search(r"\b(date|dive n)", first_line, re.IGNORECASE)
    if has_max_depth and has_date_or_number:
        return f"{LIST_OF_DIVES}. If it is a profile after all, {lack}: set {keys} to its heading"
    return (
        f"it is a table, but {lack}. If there is one, set {keys} to its heading. Or else: {CONVERT}"
    )


def _is_table(lines: list[str]) -> bool:
    """Whether most of the last lines have the same number of cells, or are one number."""
    last = [line for line in lines if line.strip()][-TABLE_LINES:]
    half = len(last) / 2
    for separator in SEPARATORS:
        widths = Counter(len(_cells(line, separator)) for line in last)
        for width, count in widths.items():
            if width > 1 and count > max(1, half):
                return True
    lone_numbers = [line for line in last if _LONE_NUMBER.fullmatch(line)]
    return len(lone_numbers) > half


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _column(
    cells: list[str], names: Sequence[str], chosen: str | None = None, *, unique: bool = False
) -> Column | None:
    """The column with the heading that the user has `chosen`, or else with one of the names.

    Several columns may have one name, such as `Depth (m)` and `Depth (bar)`. The first with a known
    unit is then taken. If the name is to be `unique`, two that also share their unit are refused.
    """
    headings = [_heading(cell) for cell in cells]
    if chosen:
        for place, cell in enumerate(cells):
            if cell.strip().casefold() == chosen.strip().casefold():
                return Column(place, headings[place].unit)
        names = [_heading(chosen).name, *names]

    for name in names:
        found = [
            Column(place, heading.unit)
            for place, heading in enumerate(headings)
            if heading.name == name
        ]
        if not found:
            continue
        units = {column.unit for column in found}
        if unique and len(units) < len(found):
            raise InputError(f"it has two columns named {name}; rename one")
        with_known_unit = [column for column in found if column.unit in KNOWN_UNITS]
        return (with_known_unit or found)[0]
    return None


def _heading(cell: str) -> _Heading:
    """Split a heading such as `Depth (m)`, `depth [m]`, `depth_m` or `Depth/m`."""
    uncommented = cell.lower().replace("_", " ").lstrip("#/ ")
    words = " ".join(uncommented.split())
    if bracketed := _UNIT_IN_BRACKETS.fullmatch(words):
        return _Heading(bracketed["name"], unit_of(bracketed["unit"]))
    # With no brackets, a last word that is no known unit is part of the name, as in `dive time`.
    ending = _UNIT_AS_LAST_WORD.fullmatch(words)
    if ending and unit_of(ending["unit"]) in KNOWN_UNITS:
        return _Heading(ending["name"], unit_of(ending["unit"]))
    return _Heading(words, "")


def _unit_above_header(lines: list[str], separator: str) -> str:
    """The unit of depth that a field `Imperial Units` gives, or else nothing.

    Shearwater writes such fields above the header, as a row of names and then a row of values.
    """
    rows = [[cell.strip().lower() for cell in _cells(line, separator)] for line in lines]
    for index, names in enumerate(rows):
        if "imperial units" not in names:
            continue
        place = names.index("imperial units")
        for row in rows[index + 1 :]:
            if place < len(row) and row[place] in IMPERIAL:
                return IMPERIAL[row[place]]
        raise InputError("its field Imperial Units is neither TRUE nor FALSE")
    return ""
