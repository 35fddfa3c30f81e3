"""The columns of the tables of dives and holds, and those tables as variables of a result.

There are three tables. `profile` has a row for each dive, `hold` for each hold of a real dive, and
`model` for each hold of one of the config's divers. In a result, a table's name is a dimension, and
each column is a variable over it, such as `hold_period`.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from porpoise.files.netcdf import Result

FALSE_ALARM = 0.01  # a hold is flagged only under this p
COARSEST_INTERVAL = 5  # s between samples, for a hold to be tested

# These stand in place of a unit, for a column of text and for one of whole numbers.
TEXT = "text"
WHOLE = "whole"

Row = dict[str, Any]  # the cells, by the names of their columns


class ColumnMeaning(NamedTuple):
    unit: str
    meaning: str


_WHICH_DIVE = {
    "file": ColumnMeaning(TEXT, "the log"),
    "dive": ColumnMeaning(WHOLE, "place of the dive in its log, from 1"),
}
_LOGGER = {
    "interval": ColumnMeaning("s", "median time between samples"),
    "depth_step": ColumnMeaning("m", "least step in depth"),
}
_HOLD = {
    "start": ColumnMeaning("s", "time in the dive at which the hold starts"),
    "depth": ColumnMeaning("m", "mean depth"),
    "period": ColumnMeaning("s", "period of the sine that fits best, near the best candidate"),
    "peak_to_peak": ColumnMeaning("m", "size of a sine of that period"),
    "p": ColumnMeaning("1", "chance of so sharp a peak in a random walk"),
    "verdict": ColumnMeaning(TEXT, "rhythm, none or untestable"),
    "q": ColumnMeaning("1", "Benjamini-Hochberg q over all tested holds"),
    **_LOGGER,
    "dimension": ColumnMeaning("1", "samples in an ordinal pattern"),
    "entropy": ColumnMeaning("1", "normalized permutation entropy H"),
    "complexity": ColumnMeaning("1", "statistical complexity C"),
    "tie_share": ColumnMeaning("1", "share of patterns that contain equal values"),
    "autocorrelation": ColumnMeaning("1", "autocorrelation at one sample"),
    "variance": ColumnMeaning("m2", "variance of the depth"),
    "note": ColumnMeaning(TEXT, "why it is untestable, or what else could give its rhythm"),
}
COLUMNS = {
    "profile": {
        **_WHICH_DIVE,
        "samples": ColumnMeaning(WHOLE, "samples with a depth that are later than all before"),
        "duration": ColumnMeaning("s", "from the first of those to the last"),
        "max_depth": ColumnMeaning("m", "greatest depth"),
        "note": ColumnMeaning(TEXT, "why it is not read or not tested, and any assumption"),
        **_LOGGER,
        "tested_share": ColumnMeaning("1", "share of the duration in holds that were tested"),
        "fastest_ascent": ColumnMeaning("m s-1", "fastest ascent over 30 s"),
        "samples_read": ColumnMeaning(
            WHOLE, "samples with a depth, at repeated and earlier times too"
        ),
        "status": ColumnMeaning(
            TEXT,
            "flagged, tested, untested, skipped, or unread for a file that was not read",
        ),
        "depth_unit": ColumnMeaning(TEXT, "m, or unknown if metres are only assumed"),
    },
    "hold": _WHICH_DIVE | _HOLD,
    "model": {"diver": ColumnMeaning(TEXT, "diver of the config")} | _HOLD,
}


def add_rows(result: Result, table: str, rows: Sequence[Row]) -> None:
    """Store a table in a result. A cell that a row lacks becomes empty text, 0 or NaN."""
    result.axis(table, np.arange(len(rows), dtype=np.int32), "1", f"row of the {table}s")
    for name, column in COLUMNS[table].items():
        if column.unit == TEXT:
            values = np.array([row.get(name, "") for row in rows], str)
        elif column.unit == WHOLE:
            values = np.array([row.get(name, 0) for row in rows], np.int32)
        else:
            values = np.array([row.get(name, math.nan) for row in rows], float)
        unit = "1" if column.unit in (TEXT, WHOLE) else column.unit
        result.add(f"{table}_{name}", table, values, unit, column.meaning)


def rows_of(result: Result, table: str) -> list[Row]:
    """A table that `add_rows` stored."""
    names = list(COLUMNS[table])
    columns = [result[f"{table}_{name}"].tolist() for name in names]
    return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)]


def holds_by_dive(result: Result) -> dict[tuple[str, int], list[Row]]:
    """The rows of the holds, by their file and the number of their dive in it."""
    found: dict[tuple[str, int], list[Row]] = {}
    for hold in rows_of(result, "hold"):
        found.setdefault((hold["file"], hold["dive"]), []).append(hold)
    return found


def tested(holds: Sequence[Row]) -> list[Row]:
    """Those of the holds that could be tested, whether or not they have a rhythm."""
    return [hold for hold in holds if hold["verdict"] != "untestable"]


def with_verdict(holds: Sequence[Row], verdict: str) -> list[Row]:
    return [hold for hold in holds if hold["verdict"] == verdict]
