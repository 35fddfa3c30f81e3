"""The lines of a CSV, and the rows of cells under its header."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO
from unicodedata import normalize

from porpoise.dives.columns import Column, Header, Hints, find_header
from porpoise.dives.kinds import UNKNOWN
from porpoise.dives.quantities import METRES, numbers_in, unit_of
from porpoise.errors import InputError

HEAD_LINES = 200  # the header must be among these
LONGEST_LINE = 10_000  # characters: a file with a longer line is taken for no table
LEGEND_ROWS = 3  # so many rows under the header may still describe the columns
LEAST_NUMBERED = 5  # columns: a shorter row such as 0, 1, 2 could well be a sample
_THOUSANDS = re.compile(r"(^|,)\d{1,3},\d{3}\b")

Cells = list[str]


def header_and_rows(file: IO[str], hints: Hints) -> tuple[Header, Iterator[Cells]]:
    """Find a CSV's header. The rows under it are then read as they are asked for."""
    lines = _lines(file)
    head = list(islice(lines, HEAD_LINES))
    header = find_header(head, hints)
    lines_under_header = chain(head[header.line + 1 :], lines)
    return _past_legends(header, _rows(lines_under_header, header))


def has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _lines(file: IO[str]) -> Iterator[str]:
    """A file's lines, with plain characters in place of no-break spaces and wide digits."""
    while line := file.readline(LONGEST_LINE):
        if len(line) == LONGEST_LINE:
            raise InputError(UNKNOWN)
        yield line if line.isascii() else normalize("NFKC", line)


def _rows(lines: Iterable[str], header: Header) -> Iterator[Cells]:
    """The rows that are not blank or comments, each at least as wide as the header."""
    latest_line = ""  # the CSV reader does not say whether a row's line had an end

    def uncommented() -> Iterator[str]:
        nonlocal latest_line
        for line in lines:
            latest_line = line
            if not line.startswith(("#", "//")):
                yield line

    reader = csv.reader(uncommented(), delimiter=header.separator, skipinitialspace=True)
    previous_width = 0
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if not any(cells):
                continue
            if _has_split_number(cells, header, previous_width):
                raise InputError(
                    "a row has more cells than the header. If commas mark decimals or thousands "
                    "too, save it with semicolons between the columns"
                )
            is_unfinished = len(cells) < previous_width and not latest_line.endswith("\n")
            if is_unfinished and has_digit(cells[0]):  # with no digit, it is a closing remark
                raise InputError("the CSV is cut short, in its last row")
            previous_width = len(cells)
            padding = [""] * (header.width - len(cells))
            yield cells + padding
    except csv.Error:
        raise InputError("the CSV is damaged: a quote is not closed") from None


def _has_split_number(cells: Cells, header: Header, previous_width: int) -> bool:
    """Whether a row seems too wide because a comma in a number was taken for a separator.

    A row may also be too wide for a harmless reason, such as a remark at its end.
    """
    if header.separator != "," or not any(cells[header.width :]):
        return False
    if cells[-1].isdigit():  # the digits after a comma
        return True
    has_grown = 0 < previous_width < len(cells)
    return has_grown and bool(_THOUSANDS.search(",".join(cells)))


def _past_legends(header: Header, rows: Iterator[Cells]) -> tuple[Header, Iterator[Cells]]:
    """Skip the rows under the header that still describe the columns.

    Those are any up to a row that numbers the columns, and then a row of units. The header that is
    returned has those units.
    """
    first_rows = list(islice(rows, LEGEND_ROWS))
    skipped = 0
    for count, row in enumerate(first_rows, 1):
        if _numbers_the_columns(row):
            skipped = count
    first_rows = first_rows[skipped:]

    if first_rows:
        time = _with_unit_from(first_rows[0], header.time)
        depth = _with_unit_from(first_rows[0], header.depth)
        is_row_of_units = depth.unit in METRES
        if is_row_of_units:
            header = header._replace(time=time, depth=depth)
            first_rows = first_rows[1:]
    return header, chain(first_rows, rows)


def _with_unit_from(row: Cells, column: Column) -> Column:
    return Column(column.place, unit_of(row[column.place].strip("()[]")))


def _numbers_the_columns(row: Cells) -> bool:
    """Whether a row's numbers are 0, 1, 2 and so on, in any order."""
    numbers = numbers_in(row)
    return len(numbers) >= LEAST_NUMBERED and sorted(numbers) == list(range(len(numbers)))
