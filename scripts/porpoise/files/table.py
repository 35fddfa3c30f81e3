"""The summary tables: tab-separated for programs and spreadsheets, and HTML for the report."""

import csv
import html
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from porpoise.files.atomic import replacing

Rows = Sequence[Mapping[str, str | float]]

PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{heading}</title>
<style>
body {{ font: 14px sans-serif; margin: 1.5em; background: white; }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.3em 0.8em; text-align: left; white-space: nowrap; }}
tr {{ border-bottom: 1px solid #ddd; }}
</style>
<h1>{heading}</h1>
<table>
{rows}
</table></html>
"""


class Text(str):
    """Free text from a user, which a spreadsheet must not take for a formula."""


def write_table(path: Path, rows: Rows) -> None:
    """Numbers are written in full, and NaN as an empty cell."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(rows[0])
        writer.writerows([_inert(value) for value in row.values()] for row in rows)


def write_page(path: Path, rows: Rows, heading: str) -> None:
    lines = ["".join(f"<th>{name}</th>" for name in rows[0])]
    for row in rows:
        lines.append("".join(f"<td>{html.escape(_cell(v, '.7g'))}</td>" for v in row.values()))
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    with replacing(path) as draft:
        draft.write_text(PAGE.format(heading=html.escape(heading), rows=body), encoding="utf-8")


def read_table(path: Path) -> list[dict[str, str]]:
    """A table that `write_table` wrote."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _inert(value: str | float) -> str:
    formula = isinstance(value, Text) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else _cell(value)


def _cell(value: str | float, number_format: str = "") -> str:
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else format(float(value), number_format)
