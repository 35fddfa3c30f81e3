"""Times of day and dates in a CSV, as seconds that keep rising past midnight."""

import re
from contextlib import suppress
from datetime import UTC, datetime

from dateutil.parser import parse

from porpoise.dives.quantities import clock

DAY = 86_400  # s
_DATE_AND_TIME = re.compile(r"\s*(?P<day>\d+[-/.]\d+[-/.]\d+)[ T,]+(?P<time>\d+:.*)")


class Calendar:
    """Turns one dive's clock times into seconds. It must be given them in order.

    Only the differences between its results mean anything.
    """

    def __init__(self) -> None:
        self.is_dated = False  # whether any time has had a date in its own cell
        self._last_day = ""  # as it was written
        self._last_time = 0.0  # s after midnight
        self._midnight = 0.0  # s, from the first day's midnight to that of the present day

    def seconds(self, time: str, day: str = "", *, in_hours: bool = False) -> float:
        """The next sample's time, in s. Raises ValueError if it cannot be read.

        The date may stand before the time, or be given as `day`, or be missing. A time of two parts
        is minutes and seconds, unless it is `in_hours` or has a date before it.
        """
        if dated := _DATE_AND_TIME.fullmatch(time):
            self.is_dated = True
            with suppress(ValueError):  # any form but ISO's is read below
                moment = datetime.fromisoformat(time.strip())
                return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
            day = dated["day"]
            time = dated["time"]
            in_hours = True

        seconds = clock(time, in_hours=in_hours)
        if day:
            if self._last_day and day != self._last_day:
                self._midnight += DAY * _days_between(self._last_day, day)
            self._last_day = day
        elif time.count(":") == 2 and seconds < self._last_time - DAY / 2:
            # With no date, a time of day that falls by over half a day has passed midnight.
            self._midnight += DAY
        self._last_time = seconds
        return self._midnight + seconds


def _days_between(earlier: str, later: str) -> int:
    """The days from one written date to the next, or 1 if they cannot be read.

    A date such as 1/2/24 can be read in several orders. The order that is taken is the one by which
    the least time has passed, and time runs backward only if it does so in every order.
    """
    gaps = []
    for day_first, year_first in (False, False), (True, False), (False, True):
        with suppress(ValueError, OverflowError):
            before, after = (
                parse(day, dayfirst=day_first, yearfirst=year_first) for day in (earlier, later)
            )
            gaps.append((after.date() - before.date()).days)
    forward = [gap for gap in gaps if gap >= 0]
    return min(forward or gaps, key=abs, default=1)
