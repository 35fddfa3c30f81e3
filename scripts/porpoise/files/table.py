"""Tab-separated tables, for programs and spreadsheets."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from porpoise.files.atomic import replacing

_FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one of these

Rows = Sequence[Mapping[str, str | float]]


class Text(str):
    """Free text from a user. If it looks like a formula, it is escaped with an apostrophe."""


def write_table(path: Path, rows: Rows, columns: Iterable[str] = ()) -> None:
    """Write rows that all have the same keys. If there may be none, give `columns` too."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns or rows[0])
        writer.writerows([_cell(value) for value in row.values()] for row in rows)


def read_table(path: Path) -> list[dict[str, str]]:
    """Return each row's cells by their columns, as text. An escaped `Text` keeps its apostrophe."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _cell(value: str | float) -> str:
    """A number in full, NaN as nothing, and a user's text so that it cannot pass for a formula."""
    if isinstance(value, Text) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return ""
    return str(value if isinstance(value, int) else float(value))
