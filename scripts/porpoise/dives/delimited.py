"""Any CSV that has a time and a depth column."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, groupby, islice
from typing import IO
from unicodedata import normalize

from porpoise.dives.columns import Column, Header, Hints, find_header
from porpoise.dives.dates import Calendar
from porpoise.dives.kinds import UNKNOWN
from porpoise.dives.profile import Dive, PastLimit, Samples, unusable
from porpoise.dives.quantities import (
    METRES,
    SECONDS,
    one_of_two_depths,
    quantity,
    unit_of,
    without_thousands,
)
from porpoise.errors import InputError
from porpoise.validation.limits import MAX_DIVE_SAMPLES

HEAD = 200  # lines, among which is the header
LONGEST_LINE = 10_000  # characters
NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--"}


def read_csv(file: IO[str], hints: Hints) -> Iterator[Dive]:
    lines = _lines(file)
    head = list(islice(lines, HEAD))
    header = find_header(head, hints)
    header, rows = _past_legends(header, _rows(chain(head[header.line + 1 :], lines), header))
    # With a time of day beside the sample's own time, the date is that of the whole dive too.
    keys = [key for key in (header.number, header.start, header.start and header.date) if key]
    timed = (
        row
        for row in rows
        if row[header.time.place].lstrip("-+.")[:1].isdigit() or _has_digit(row[header.depth.place])
    )
    for _, group in groupby(timed, lambda row: [row[key.place] for key in keys]):
        yield from _dives(group, header, hints)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _has_thousands(cells: list[str]) -> bool:
    return bool(re.search(r"(^|,)\d{1,3},\d{3}\b", ",".join(cells)))


def _lines(file: IO[str]) -> Iterator[str]:
    while line := file.readline(LONGEST_LINE):
        if len(line) == LONGEST_LINE:
            raise InputError(UNKNOWN)
        yield line if line.isascii() else normalize("NFKC", line)  # no-break and wide characters


def _rows(lines: Iterable[str], header: Header) -> Iterator[list[str]]:
    """The rows that are not blank or comments, each as wide as the header."""
    last = ""

    def uncommented() -> Iterator[str]:
        nonlocal last
        for last in lines:
            if not last.startswith(("#", "//")):
                yield last

    reader = csv.reader(uncommented(), delimiter=header.separator, skipinitialspace=True)
    width = 0
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            spills = header.separator == "," and any(cells[header.width :])
            if spills and (
                cells[-1].isdigit() or (0 < width < len(cells) and _has_thousands(cells))
            ):
                raise InputError(
                    "a row has more cells than the header. If commas mark decimals or thousands "
                    "too, save it with semicolons between the columns"
                )
            if any(cells):
                if len(cells) < width and not last.endswith("\n") and _has_digit(cells[0]):
                    raise InputError("the CSV is cut short, in its last row")
                width = len(cells)
                yield cells + [""] * (header.width - len(cells))
    except csv.Error:
        raise InputError("the CSV is damaged: a quote is not closed") from None


def _past_legends(header: Header, rows: Iterator[list[str]]) -> tuple[Header, Iterator[list[str]]]:
    """Under the header may come a row of units, or rows that end in one of the columns' numbers."""
    first = list(islice(rows, 3))
    first = first[max((n for n, row in enumerate(first, 1) if _counts_columns(row)), default=0) :]
    if first:
        places = header.time.place, header.depth.place
        time, depth = (Column(place, unit_of(first[0][place].strip("()[]"))) for place in places)
        if depth.unit in METRES:
            header, first = header._replace(time=time, depth=depth), first[1:]
    return header, chain(first, rows)


def _counts_columns(row: list[str]) -> bool:
    numbers = []
    for cell in row:
        with suppress(ValueError):
            numbers.append(quantity(cell)[0])
    return len(numbers) >= 5 and sorted(numbers) == list(range(len(numbers)))


def _dives(rows: Iterable[list[str]], header: Header, hints: Hints) -> Iterator[Dive]:
    samples, calendar = Samples(), Calendar()
    day = header.date if header.date and not header.start else None
    hours = bool(re.fullmatch(r"(h+|std)\.?:m+(in)?", header.time.unit))
    places = header.time.place, header.depth.place, (day or header.time).place
    cells = ([row[place] for place in places] for row in rows)
    kept = list(
        islice((row for row in cells if row[1].lower() not in NO_VALUE), MAX_DIVE_SAMPLES + 1)
    )
    if len(kept) > MAX_DIVE_SAMPLES:
        raise PastLimit(MAX_DIVE_SAMPLES, "samples for a dive")
    times, depths, days = ([row[index] for row in kept] for index in range(3))
    times, note = without_thousands(times, (header.time.unit or hints.time_unit) == "ms")
    if note:
        samples.note(f"in its times {note}")
    if (header.depth.unit or hints.depth_unit) in ("cm", "mm"):  # no dive is 1,000 m or ft deep
        depths, note = without_thousands(depths, is_small_unit=True)
        if note:
            samples.note(f"in its depths {note}")

    def scaled(cell: str, column: Column, what: str, units: dict[str, float]) -> float:
        value, unit = quantity(cell)
        if not (unit := unit or column.unit or getattr(hints, f"{what}_unit")):
            unit = next(iter(units))
            samples.note(f"no unit of {what} is given, so {unit} is assumed; set dives.{what}_unit")
        return value * units[unit]

    of_day = two_parts = False
    for time, depth, date in zip(times, depths, days, strict=True):
        try:
            if "/" in depth or "(" in depth:
                depth = one_of_two_depths(depth)
                samples.note("its depths are given in two units, and the metric one is read")
            if ":" in time:
                seconds = calendar.seconds(time, date if day else "", in_hours=hours)
                of_day = bool(day) or calendar.is_dated
                two_parts = time.count(":") == 1 and not (hours or calendar.is_dated)
            else:
                seconds = scaled(time, header.time, "time", SECONDS)
            metres = scaled(depth, header.depth, "depth", METRES)
        except (ValueError, KeyError):
            samples.unreadable += 1
        else:
            samples.add(seconds, metres)
    if two_parts and not header.time.unit:
        samples.note("its times are read as minutes:seconds")
    for part in (parts := samples.split_at_surface()):
        dive = part.cleaned(from_zero=of_day or len(parts) > 1)
        if two_parts and dive.samples_read > 2.5 * dive.time.size:
            dive = unusable("most samples share their time with others, so it has no seconds")
        yield dive
