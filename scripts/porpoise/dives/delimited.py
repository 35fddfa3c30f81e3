"""The dives of any CSV that has a time and a depth column."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import IO, NamedTuple

import numpy as np

from porpoise.dives.columns import Column, Header, Hints
from porpoise.dives.csv_rows import Cells, has_digit, header_and_rows
from porpoise.dives.dates import DAY, Calendar
from porpoise.dives.kinds import LIST_OF_DIVES
from porpoise.dives.profile import Dive, PastLimit, Samples, interval_of, unusable
from porpoise.dives.quantities import (
    METRES,
    SECONDS,
    one_of_two_depths,
    quantity,
    without_thousands,
)
from porpoise.errors import InputError
from porpoise.validation.limits import MAX_DIVE_SAMPLES

NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--"}
# If times such as 10:42 are each shared by more samples than this, they are hours and minutes.
MOST_SAMPLES_PER_TIME = 2.5
# What marks a logbook with a dive to a row.
MOST_DIVES_A_DAY = 12
LEAST_TIME_BETWEEN_DIVES = 1800  # s
_HOURS_AND_MINUTES = re.compile(r"(h+|std)\.?:m+(in)?")  # as a unit, such as hh:mm


class _SampleTexts(NamedTuple):
    """The text of one dive's samples, by column."""

    times: list[str]
    depths: list[str]
    days: list[str]  # each is empty unless the samples have dates of their own


def read_csv(file: IO[str], hints: Hints) -> Iterator[Dive]:
    """A new dive begins with each new dive number or starting time, and after a long surfacing."""
    header, rows = header_and_rows(file, hints)
    naming = _columns_that_name_a_dive(header)
    sample_rows = (row for row in rows if _is_sample(row, header))
    for _, own_rows in groupby(sample_rows, lambda row: [row[column.place] for column in naming]):
        yield from _Record(header, hints).dives(own_rows)


def _columns_that_name_a_dive(header: Header) -> list[Column]:
    """The columns that have one value throughout a dive."""
    columns = [header.dive_number, header.start]
    if header.start:
        columns.append(header.date)  # beside a starting time, the date is that of the start too
    return [column for column in columns if column]


def _is_sample(row: Cells, header: Header) -> bool:
    """Whether a row has a number for its time or depth, unlike a remark or a repeated header."""
    unsigned_time = row[header.time.place].lstrip("-+.")
    return unsigned_time[:1].isdigit() or has_digit(row[header.depth.place])


class _Record:
    """Reads rows that the file gives as one dive, and notes what it has to assume."""

    def __init__(self, header: Header, hints: Hints) -> None:
        self._header = header
        # The units of a cell that has none of its own, if the header or the user gives them.
        self._time_unit = header.time.unit or hints.time_unit
        self._depth_unit = header.depth.unit or hints.depth_unit
        self._in_hours = bool(_HOURS_AND_MINUTES.fullmatch(header.time.unit))
        self._day_column = None if header.start else header.date  # of each sample's own date

        self._samples = Samples()
        self._calendar = Calendar()
        # These two say how the latest time with a colon was read.
        self._is_time_of_day = False
        self._is_minutes_and_seconds = False

    def dives(self, rows: Iterable[Cells]) -> Iterator[Dive]:
        """The one dive of these rows, or several if the diver surfaced for long between them."""
        self._add_samples(self._cells_of(rows))
        if self._is_list_of_dives():
            raise InputError(LIST_OF_DIVES)
        if self._is_minutes_and_seconds and not self._header.time.unit:
            self._samples.note("its times are read as minutes:seconds")

        parts = self._samples.split_at_surface()
        for part in parts:
            dive = part.cleaned(from_zero=self._is_time_of_day or len(parts) > 1)
            shares_times = dive.samples_read > MOST_SAMPLES_PER_TIME * dive.time.size
            if self._is_minutes_and_seconds and shares_times:
                yield unusable("most samples share their time with others, so it has no seconds")
            else:
                yield dive

    def _is_list_of_dives(self) -> bool:
        """Whether the rows are dated, and are too few a day and too far apart to be samples."""
        time = np.sort(self._samples.time)
        if not self._is_time_of_day or time.size < 2:
            return False
        rows_a_day = time.size / np.unique(time // DAY).size
        interval = interval_of(time)
        if self._is_minutes_and_seconds:  # in a logbook, a time such as 10:42 is hours and minutes
            interval *= 60
        return rows_a_day <= MOST_DIVES_A_DAY and interval > LEAST_TIME_BETWEEN_DIVES

    def _cells_of(self, rows: Iterable[Cells]) -> _SampleTexts:
        """The cells of the rows that have a depth, without thousands separators."""
        times: list[str] = []
        depths = []
        days = []
        for row in rows:
            depth = row[self._header.depth.place]
            if depth.lower() in NO_VALUE:
                continue
            if len(times) == MAX_DIVE_SAMPLES:
                raise PastLimit(MAX_DIVE_SAMPLES, "samples for a dive")
            times.append(row[self._header.time.place])
            depths.append(depth)
            days.append(row[self._day_column.place] if self._day_column else "")

        times, note = without_thousands(times, is_small_unit=self._time_unit == "ms")
        if note:
            self._samples.note(f"in its times {note}")
        if self._depth_unit in ("cm", "mm"):  # no dive is 1,000 m or ft deep
            depths, note = without_thousands(depths, is_small_unit=True)
            if note:
                self._samples.note(f"in its depths {note}")
        return _SampleTexts(times, depths, days)

    def _add_samples(self, cells: _SampleTexts) -> None:
        for time, depth, day in zip(cells.times, cells.depths, cells.days, strict=True):
            try:
                single_depth = self._in_one_unit(depth)
                seconds = self._seconds(time, day)
                metres = self._metres(single_depth)
            except (ValueError, KeyError):  # no number, or an unknown unit
                self._samples.unreadable += 1
            else:
                self._samples.add(seconds, metres)

    def _in_one_unit(self, depth: str) -> str:
        if "/" not in depth and "(" not in depth:
            return depth
        metric = one_of_two_depths(depth)
        self._samples.note("its depths are given in two units, and the metric one is read")
        return metric

    def _seconds(self, time: str, day: str) -> float:
        if ":" not in time:
            size, unit = quantity(time)
            return size * SECONDS[unit or self._time_unit or self._assume("time", "s")]
        seconds = self._calendar.seconds(time, day, in_hours=self._in_hours)
        is_dated = self._calendar.is_dated
        self._is_time_of_day = is_dated or self._day_column is not None
        self._is_minutes_and_seconds = time.count(":") == 1 and not (self._in_hours or is_dated)
        return seconds

    def _metres(self, depth: str) -> float:
        size, own_unit = quantity(depth)
        unit = own_unit or self._depth_unit
        if not unit:
            self._samples.has_depth_unit = False
        return size * METRES[unit or self._assume("depth", "m")]

    def _assume(self, what: str, unit: str) -> str:
        """Note that this unit of time or depth is assumed, and return it."""
        self._samples.note(
            f"no unit of {what} is given, so {unit} is assumed; set dives.{what}_unit"
        )
        return unit
