"""Find the value that a claim's own `source` names, in any NetCDF file or table.

Such a source is `file:variable[place, ...]`, with the file's path from results/. A place is a
label, a coordinate to six digits, `first` or `last`. In a table they are a row's first cells.
"""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from porpoise.claims.catalogue import KINDS
from porpoise.claims.claim import WORD, Value
from porpoise.files.table import read_table

_FORM = re.compile(r"(?P<file>[^:]+\.(nc|tsv)):(?P<variable>[^\[\]]+?) *(\[(?P<places>.*)\])?")
_ENDS = {"first": 0, "last": -1}
MOST_LISTED = 12  # of the places that a file has, in a message


class OwnSource(NamedTuple):
    file: str
    variable: str
    places: list[str]


class Found(NamedTuple):
    value: Value = math.nan  # which is NaN too if the file has a gap there
    unit: str = ""  # if the file gives one
    fault: str = ""  # why the source names nothing


class _NamesNothing(Exception):
    """The message says what there is instead."""


def parse_source(cell: str) -> OwnSource | None:
    """The source in a cell, or None if the cell has another form."""
    form = _FORM.fullmatch(cell)
    if not form:
        return None
    return OwnSource(form["file"], form["variable"].strip(), _parts(form["places"] or ""))


def look_up(source: OwnSource, path: Path) -> Found:
    """Read the one value from the file at `path`, which may be too large to read whole."""
    try:
        found = _in_table(source, path) if path.suffix == ".tsv" else _in_netcdf(source, path)
    except _NamesNothing as fault:
        return Found(fault=f"{source.file} {fault}")
    except (OSError, UnicodeError) as error:
        return Found(fault=f"{source.file} cannot be read: {error}")
    if isinstance(found.value, str) and not WORD.fullmatch(found.value):
        return Found(fault=f"{source.file} has {found.value!r} there, which is no number or word")
    return found


def _in_netcdf(source: OwnSource, path: Path) -> Found:
    from porpoise.files.netcdf import opened  # which a dry run need not wait for

    with opened(path) as file:
        if source.variable not in file.variables:
            names = ", ".join(file.variables)
            raise _NamesNothing(f"has no variable {source.variable}; it has {names}")
        variable = file[source.variable]
        for dimension in variable.dimensions:
            if dimension not in file.variables:
                raise _NamesNothing(f"has no coordinates along {dimension}")

        index = []
        rest = source.places
        for dimension in variable.dimensions:
            labels = [str(label) for label in file[dimension][:].tolist()]
            place, used = _place_among(labels, rest)
            if place is None:
                wanted = f"no {dimension} {rest[0]}" if rest else f"a dimension {dimension} too"
                raise _NamesNothing(f"has {wanted}; {_only(labels)}")
            index.append(place)
            rest = rest[used:]
        if rest:
            raise _NamesNothing(f"has {source.variable} over [{', '.join(variable.dimensions)}]")
        value = variable[tuple(index)]
        value = value if isinstance(value, str) else float(value)
        return Found(value, str(getattr(variable, "units", "")))


def _in_table(source: OwnSource, path: Path) -> Found:
    rows = read_table(path)
    columns = list(rows[0]) if rows else []
    names = ", ".join(map(str, columns)) or "no rows"
    if source.variable not in columns:
        raise _NamesNothing(f"has no column {source.variable}; it has {names}")
    rest = source.places
    for column in columns:
        if not rest:
            break
        keys = [row[column] or "" for row in rows]
        place, used = _place_among(keys, rest)
        if place is None:
            raise _NamesNothing(f"has no row with the {column} {rest[0]}; {_only(keys)}")
        rows = [row for row, key in zip(rows, keys, strict=True) if key == keys[place]]
        rest = rest[used:]
    if len(rows) > 1 or rest:
        key = ", ".join(source.places)
        raise _NamesNothing(f"has no one row that starts with [{key}]; its columns are {names}")

    cell = (rows[0][source.variable] or "nan").strip()
    number = _number(cell)
    # A table has no units, but the catalogue knows those of ours.
    ours = [kind for kind in KINDS if kind.result == path.stem]
    unit = next((kind.unit for kind in ours if kind.variable == source.variable), "")
    return Found(cell if number is None else number, unit)


def _place_among(labels: list[str], places: list[str]) -> tuple[int | None, int]:
    """The index of the label that the first places name, and how many of them that takes.

    It takes several if the label has commas of its own.
    """
    for used in range(len(places), 0, -1):
        for index, label in enumerate(labels):
            # In our tables an apostrophe keeps a spreadsheet from running a name such as =x.
            if places[:used] in (_parts(label), _parts(label.removeprefix("'"))):
                return index, used
    if not places or not labels:
        return None, 0
    if places[0] in _ENDS:
        return _ENDS[places[0]], 1
    wanted = _six_digits(places[0])
    matching = {label for label in labels if wanted and _six_digits(label) == wanted}
    return (labels.index(matching.pop()) if len(matching) == 1 else None), 1


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")] if text.strip() else []


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _six_digits(text: str) -> str | None:
    """Rounding to 12 decimals first makes 0 of a coordinate that misses it by a rounding error."""
    number = _number(text)
    return None if number is None else f"{round(number, 12):z.6g}"


def _only(names: Iterable[str]) -> str:
    shown = [_six_digits(name) or name for name in dict.fromkeys(names)]
    if len(shown) > MOST_LISTED:
        shown[MOST_LISTED - 2 : -1] = ["..."]
    return f"it has {', '.join(shown) or 'none'}"
