"""Tab-separated tables that are safe to open in a spreadsheet."""

import csv
import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from porpoise.atomic import replacing


class Text(str):
    """Free text from a user, which a spreadsheet must not take for a formula."""


def write_table(path: Path, rows: Iterable[Mapping[str, str | float]]) -> None:
    """Numbers are written in full, and NaN as an empty cell."""
    cells = [{column: _cell(value) for column, value in row.items()} for row in rows]
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(cells[0]), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(cells)


def read_table(path: Path) -> list[dict[str, str]]:
    """A table that `write_table` wrote."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _cell(value: str | float) -> str:
    if isinstance(value, Text) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else repr(float(value))
