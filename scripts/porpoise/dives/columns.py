"""Find a CSV's header, and in it the columns of time and depth."""

import csv
import re
from dataclasses import dataclass
from typing import NamedTuple

from porpoise.dives.kinds import EXPORT, UNKNOWN
from porpoise.dives.profile import CONVERT
from porpoise.dives.quantities import METRES, SECONDS, unit_of
from porpoise.errors import InputError

SEPARATORS = "\t;,|"
# Whole names, since `Max Depth` and the like are decoys. The first that a header has is taken.
DEPTHS = (
    "sample depth, depth, current depth, dive depth, tiefe, profondeur, profundidad, profondità"
)
TIMES = (
    "sample time, dive time, divetime, elapsed time, elapsed, run time, runtime, "
    "abgelaufene tauchzeit, tauchzeit, time, zeit, temps, tiempo, tempo, timestamp, datetime, "
    "date time, date/time, seconds"
)
IMPERIAL = {"true": "ft", "false": "m", "1": "ft", "0": "m", "wahr": "ft", "falsch": "m"}
DATES, NUMBERS = "date, datum", "dive number, dive no, dive id, dive"


@dataclass(frozen=True)
class Hints:
    """The user's names and units of columns, for a CSV whose header does not give them."""

    time_column: str | None = None
    depth_column: str | None = None
    time_unit: str | None = None
    depth_unit: str | None = None


class Column(NamedTuple):
    place: int
    unit: str  # as the header has it, or else empty


class Header(NamedTuple):
    line: int  # counted from 0
    separator: str
    width: int
    time: Column
    depth: Column
    date: Column | None
    number: Column | None
    start: Column | None  # the time of day at which the dive began, beside each sample's own time


def find_header(lines: list[str], hints: Hints) -> Header:
    missing = ["time", "depth"]
    for index, line in enumerate(lines):
        for separator in SEPARATORS:
            cells = _cells(line, separator)
            time = _column(cells, TIMES, hints.time_column, unique=True)
            depth = _column(cells, DEPTHS, hints.depth_column, unique=bool(time))
            missing = ["depth"] if time else ["time"] if depth else missing
            if time and depth and depth != time:
                depth = depth._replace(unit=depth.unit or _unit_in(lines[:index], separator))
                if depth.unit and depth.unit not in METRES:
                    raise InputError(f"its depth's unit is none of {', '.join(METRES)}")
                start = _column(cells, "time")
                others = _column(cells, DATES), _column(cells, NUMBERS)
                start = None if start == time else start
                return Header(index, separator, len(cells), time, depth, *others, start)
    if not _is_table(lines):
        raise InputError(UNKNOWN)
    raise InputError(_advice_on_table(lines[0], missing))


def _advice_on_table(first_line: str, missing: list[str]) -> str:
    """What to do with a table that lacks these columns, with the likeliest cause first."""
    lack = f"no {' or '.join(missing)} column was found"
    keys = " and ".join(f"dives.{name}_column" for name in missing)
    has_max_depth = re.search(r"max\.? ?depth", first_line, re.IGNORECASE)
    has_date_or_number = re.search(r"\b(date|dive n)", first_line, re.IGNORECASE)
    if has_max_depth and has_date_or_number:
        return (
            f"it seems to be a list of dives, without their profiles. {EXPORT}. "
            f"If it is a profile after all, {lack}: set {keys} to its heading"
        )
    return (
        f"it is a table, but {lack}. If there is one, set {keys} to its heading. Or else: {CONVERT}"
    )


def _is_table(lines: list[str]) -> bool:
    """Whether most of the last lines have the same number of cells, or are one number."""
    last = [line for line in lines if line.strip()][-20:]
    for separator in SEPARATORS:
        widths = [len(_cells(line, separator)) for line in last]
        if any(width > 1 and widths.count(width) > max(1, len(last) / 2) for width in widths):
            return True
    return sum(bool(re.fullmatch(r"[-\d\s.:]+", line)) for line in last) > len(last) / 2


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _column(
    cells: list[str], names: str, chosen: str | None = None, *, unique: bool = False
) -> Column | None:
    named = [_name_and_unit(cell) for cell in cells]
    for place, cell in enumerate(cells):
        if chosen and cell.strip().casefold() == chosen.strip().casefold():
            return Column(place, named[place][1])
    for wanted in [*([_name_and_unit(chosen)[0]] if chosen else []), *names.split(", ")]:
        found = [Column(place, unit) for place, (name, unit) in enumerate(named) if name == wanted]
        if unique and len({column.unit for column in found}) < len(found):
            raise InputError(f"it has two columns named {wanted}; rename one")
        if found:
            return max(found, key=lambda column: column.unit in METRES | SECONDS)
    return None


def _name_and_unit(cell: str) -> tuple[str, str]:
    """Split a heading such as `Depth (m)`, `depth [m]`, `depth_m` or `Depth/m`."""
    words = " ".join(cell.lower().replace("_", " ").lstrip("#/ ").split())
    if bracketed := re.fullmatch(r"([^(\[]*?) ?[(\[](?:in )?(.*)[)\]]", words):
        return bracketed[1], unit_of(bracketed[2])
    ending = re.fullmatch(r"(.+?)(?: in |, | / |[ /])(\w+)", words)
    if ending and unit_of(ending[2]) in METRES | SECONDS:
        return ending[1], unit_of(ending[2])
    return words, ""


def _unit_in(metadata: list[str], separator: str) -> str:
    """Shearwater gives the unit above the header, in a row of names and a row of values."""
    rows = [[cell.strip().lower() for cell in _cells(line, separator)] for line in metadata]
    for index, names in enumerate(rows):
        if "imperial units" in names:
            place = names.index("imperial units")
            for row in rows[index + 1 :]:
                if row[place:] and row[place] in IMPERIAL:
                    return IMPERIAL[row[place]]
            raise InputError("its field Imperial Units is neither TRUE nor FALSE")
    return ""
