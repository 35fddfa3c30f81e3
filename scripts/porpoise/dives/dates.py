"""Times of day and dates in a CSV, as seconds that keep rising past midnight."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime

from porpoise.dives.quantities import clock

DAY = 86_400  # s
_DATED = re.compile(r"\s*(\d+[-/.]\d+[-/.]\d+)[ T,]+(\d+:.*)")


class Calendar:
    """Takes one dive's samples in order. Where day and month could be swapped, it takes the reading
    by which the least time has passed."""

    def __init__(self) -> None:
        self._day, self._midnight, self._last = "", 0.0, 0.0
        self.is_dated = False

    def seconds(self, time: str, day: str = "", *, in_hours: bool = False) -> float:
        """Raises ValueError."""
        if dated := _DATED.fullmatch(time):
            self.is_dated = True
            with suppress(ValueError):
                moment = datetime.fromisoformat(time.strip())
                return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
            day, time, in_hours = dated[1], dated[2], True
        seconds = clock(time, in_hours=in_hours)
        if self._day and day and day != self._day:
            gaps = [
                (new - old).days
                for old, new in zip(_readings(self._day), _readings(day), strict=True)
                if old and new
            ]
            self._midnight += DAY * min(gaps or [1], key=lambda gap: (gap < 0, abs(gap)))
        elif not day and time.count(":") == 2 and seconds < self._last - DAY / 2:
            self._midnight += DAY
        self._day, self._last = day or self._day, seconds
        return self._midnight + seconds


def _readings(day: str) -> list[date | None]:
    """As year first, day first and month first; None for a reading that is no date."""
    parts = [int(part) for part in re.findall(r"\d{1,4}", day)[:3]]
    found: list[date | None] = [None] * 3
    for index, order in enumerate([(0, 1, 2), (2, 1, 0), (2, 0, 1)]):
        with suppress(ValueError, IndexError):
            year, month, number = (parts[place] for place in order)
            found[index] = date(year + 2000 * (year < 100), month, number)
    return found
