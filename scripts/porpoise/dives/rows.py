"""The columns of the tables of dives and holds, and those tables as variables of a result."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.netcdf import Result

FALSE_ALARM = 0.01  # a hold is flagged only under this p
COARSEST_INTERVAL = 5  # s between samples, for a hold to be tested
TEXT, WHOLE = "text", "whole"  # in place of a unit

_WHICH = {"file": (TEXT, "the log"), "dive": (WHOLE, "place of the dive in its log, from 1")}
_LOGGER = {
    "interval": ("s", "median time between samples"),
    "depth_step": ("m", "least step in depth"),
}
_HOLD = {
    "start": ("s", "time in the dive at which the hold starts"),
    "depth": ("m", "mean depth"),
    "period": ("s", "period of the best candidate"),
    "peak_to_peak": ("m", "size of a sine of that period"),
    "p": ("1", "chance of so sharp a peak in a random walk"),
    "verdict": (TEXT, "rhythm, none or untestable"),
    "q": ("1", "Benjamini-Hochberg q over all tested holds"),
    **_LOGGER,
    "dimension": ("1", "samples in an ordinal pattern"),
    "entropy": ("1", "normalized permutation entropy H"),
    "complexity": ("1", "statistical complexity C"),
    "tie_share": ("1", "share of patterns that contain equal values"),
    "autocorrelation": ("1", "autocorrelation at one sample"),
    "variance": ("m2", "variance of the depth"),
    "note": (TEXT, "why it is untestable, or what else could give its rhythm"),
}
# A table's name is its dimension, and comes before each of its columns in a variable's name.
COLUMNS = {
    "profile": {
        **_WHICH,
        "samples": (WHOLE, "samples with a depth that are later than all before"),
        "duration": ("s", "from the first of those to the last"),
        "max_depth": ("m", "greatest depth"),
        "note": (TEXT, "why it is not read or not tested, and any assumption"),
        **_LOGGER,
        "tested_share": ("1", "share of the duration in holds that were tested"),
        "fastest_ascent": ("m s-1", "fastest ascent over 30 s"),
        "samples_read": (WHOLE, "samples with a depth, at repeated and earlier times too"),
        "status": (
            TEXT,
            "flagged, tested, untested, skipped, or unread for a file that was not read",
        ),
    },
    "hold": _WHICH | _HOLD,
    "model": {"diver": (TEXT, "diver of the config")} | _HOLD,
}


def add_rows(result: Result, table: str, rows: Sequence[dict[str, Any]]) -> None:
    """What a row lacks is NaN, or empty text."""
    result.axis(table, np.arange(len(rows), dtype=np.int32), "1", f"row of the {table}s")
    for name, (unit, meaning) in COLUMNS[table].items():
        kind, lack = {TEXT: (str, ""), WHOLE: (np.int32, 0)}.get(unit, (float, math.nan))
        values: NDArray[Any] = np.array([row.get(name, lack) for row in rows], kind)
        result.add(f"{table}_{name}", table, values, unit if kind is float else "1", meaning)


def rows_of(result: Result, table: str) -> list[dict[str, Any]]:
    names = [
        name for name in COLUMNS[table] if f"{table}_{name}" in result
    ]  # an old file has fewer
    columns = [result[f"{table}_{name}"].tolist() for name in names]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def holds_by_dive(result: Result) -> dict[tuple[str, int], list[dict[str, Any]]]:
    found: dict[tuple[str, int], list[dict[str, Any]]] = {}
    for hold in rows_of(result, "hold"):
        found.setdefault((hold["file"], hold["dive"]), []).append(hold)
    return found
