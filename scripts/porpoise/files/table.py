"""Tab-separated tables, for programs and spreadsheets."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from porpoise.files.atomic import replacing

Rows = Sequence[Mapping[str, str | float]]


class Text(str):
    """Free text from a user, which a spreadsheet must not take for a formula."""


def write_table(path: Path, rows: Rows, columns: Iterable[str] = ()) -> None:
    """Numbers are written in full, and NaN as an empty cell. With no rows, name the columns."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns or rows[0])
        writer.writerows([_inert(value) for value in row.values()] for row in rows)


def read_table(path: Path) -> list[dict[str, str]]:
    """A table that `write_table` wrote."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _inert(value: str | float) -> str:
    if not isinstance(value, str):
        return "" if math.isnan(value) else str(value if isinstance(value, int) else float(value))
    formula = isinstance(value, Text) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value
