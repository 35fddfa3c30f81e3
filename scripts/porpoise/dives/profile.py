"""One dive's depth against time, and the checks that every format's samples pass."""

from array import array
from dataclasses import dataclass

import numpy as np

from porpoise.arrays import Floats
from porpoise.dives import pauses
from porpoise.dives.pauses import LEAST_DEPTH, LONGEST_INTERVAL, SURFACED
from porpoise.dives.sensor import MOST_FAULTY, PLAUSIBLE, faulty_samples, has_jump
from porpoise.errors import InputError
from porpoise.validation.limits import MAX_DIVE_SAMPLES

LATEST_TIME = 1e12  # s, which is over 30,000 years
LATEST_START = 3600.0  # s: a later first time is that of a clock, and not the time into the dive
DEEPEST_END = 5.0  # m: a whole dive ends no deeper than its safety stop
SURFACE_KEPT = 120.0  # s, before and after each dive of a record that is split
BREATH_HOLD = "no scuba dive: it is a breath-hold session"
CONVERT = "Convert it with Subsurface, to Subsurface XML or UDDF"


@dataclass(frozen=True, eq=False)
class Dive:
    """One dive of a log, as `read_dives` returns it.

    It has the samples that have a depth and are later than every earlier sample. A dive that cannot
    be used has no samples.

    Attributes
    ----------
    time : ndarray
        The time from the start of the dive, in s.
    depth : ndarray
        The depth, in m.
    samples_read : int
        The number of samples with a depth, including those that were left out.
    note : str
        Why the dive cannot be used, and anything that was assumed or left out.
    has_depth_unit : bool
        False if neither the file nor the user gave the unit of depth, so that metres are a guess.
    """

    time: Floats
    depth: Floats
    samples_read: int = 0
    note: str = ""
    has_depth_unit: bool = True


class Unread(Dive):
    """In place of the dives of a file that could not be read."""

    @classmethod
    def because(cls, reason: str) -> "Unread":
        return cls(np.empty(0), np.empty(0), note=reason)


class PastLimit(InputError):
    """A log is too large to be read."""

    def __init__(self, limit: int, what: str) -> None:
        super().__init__(f"it is past the limit of {limit:,} {what}")


def unusable(reason: str) -> Dive:
    """A dive with no samples, and the reason as its note."""
    return Dive(np.empty(0), np.empty(0), note=reason)


class Samples:
    """A dive while it is being read. A reader adds to it, and `cleaned` then makes the `Dive`."""

    def __init__(self) -> None:
        self.time = array("d")  # s
        self.depth = array("d")  # m
        self.notes: dict[str, None] = {}  # as a set that keeps its order
        self.unreadable = 0  # the number of samples whose time or depth made no sense
        self.skipped = ""  # a reason not to use the dive, whatever its samples are
        self.is_drawn = False  # whether the file says that the points were not recorded
        self.has_depth_unit = True

    @property
    def has_any(self) -> bool:
        return bool(self.time or self.unreadable or self.skipped)

    def add(self, time: float, depth: float) -> None:
        if len(self.time) == MAX_DIVE_SAMPLES:
            raise PastLimit(MAX_DIVE_SAMPLES, "samples for a dive")
        self.time.append(time)
        self.depth.append(depth)

    def note(self, words: str) -> None:
        self.notes[words] = None

    def cleaned(self, from_zero: bool = False) -> Dive:
        """The dive without its faulty samples, or an unusable one whose note says why.

        `from_zero` counts time from the first sample. It is for times of day, which are personal.
        """
        if reason := self._reason_to_refuse():
            return unusable(reason)
        read = len(self.time)
        time, depth = np.array(self.time), np.array(self.depth)
        latest = _latest_before(time)
        backward = np.count_nonzero(time < latest)
        if backward > MOST_FAULTY * read:
            return unusable(f"time runs backward in {backward:,} of {read:,} samples")
        time, depth = time[time > latest], depth[time > latest]

        faulty = faulty_samples(time, depth)
        time, depth = time[~faulty], depth[~faulty]
        if reason := _reason_it_is_no_dive(time, depth):
            return unusable(reason)

        if has_jump(time, depth):
            self.note("its depth jumps faster than a diver can swim, so the sensor may be faulty")
        if not self.is_drawn and pauses.has_gap(time, depth):
            self.note(f"it has a gap of over {LONGEST_INTERVAL / 60:g} minutes at depth")
        self._note_left_out("at earlier times", backward)
        self._note_left_out("that cannot be read", self.unreadable)
        self._note_left_out("at depths that no diver could swim to", np.count_nonzero(faulty))
        if depth[0] < SURFACED and depth[-1] > DEEPEST_END:
            self.note(f"it ends at {depth[-1]:.1f} m, so may be cut short")
        start = time[0] if from_zero or abs(time[0]) > LATEST_START else 0.0
        return Dive(time - start, depth, read, "; ".join(self.notes), self.has_depth_unit)

    def split_at_surface(self) -> list["Samples"]:
        """A logger's record as separate dives, if long pauses lie between them."""
        if self._reason_to_refuse():
            return [self]
        time, depth = np.array(self.time), np.array(self.depth)
        # A faulty sample must neither start a dive nor join two. Its own dive leaves it out later.
        rising = np.flatnonzero(time > _latest_before(time))
        sound = rising[~faulty_samples(time[rising], depth[rising])]
        spans = pauses.dive_spans(time[sound], depth[sound])
        if len(spans) < 2:
            return [self]

        self.note(
            f"the record is split at each surfacing of over {LONGEST_INTERVAL / 60:g} minutes, "
            f"and each pause of {pauses.LONGEST_GAP / 3600:g} hours or more"
        )
        self._note_left_out("of the record that cannot be read", self.unreadable)
        latest = np.maximum.accumulate(time)
        parts = []
        for start, end in spans:
            own = slice(*np.searchsorted(latest, [start - SURFACE_KEPT, end + SURFACE_KEPT]))
            part = Samples()
            part.time, part.depth = self.time[own], self.depth[own]
            part.notes = dict(self.notes)
            part.has_depth_unit = self.has_depth_unit
            parts.append(part)
        return parts

    def _reason_to_refuse(self) -> str:
        """Why the samples are not worth cleaning, or else nothing."""
        if self.skipped:
            return self.skipped
        if self.unreadable > MOST_FAULTY * len(self.time):
            return f"{self.unreadable:,} samples have a time or depth that cannot be read"
        if not self.time:
            return "no dive: it has no samples of depth"
        if not np.abs(self.time).max() < LATEST_TIME:
            return "its times are implausible, at more than 30,000 years"
        return ""

    def _note_left_out(self, which: str, count: int | np.integer) -> None:
        if count:
            self.note(f"samples {which} are left out: {count:,}")


def _latest_before(time: Floats) -> Floats:
    """For each sample, the latest time of those before it."""
    return np.append(-np.inf, np.maximum.accumulate(time)[:-1])


def _reason_it_is_no_dive(time: Floats, depth: Floats) -> str:
    """Why cleaned samples are not the profile of a dive, or else nothing."""
    low, high = depth.min(), depth.max()
    least_plausible, most_plausible = PLAUSIBLE
    is_upside_down = high < LEAST_DEPTH and low < -LEAST_DEPTH
    if low < least_plausible or is_upside_down:
        return f"its depths are implausible, reaching {low:g} m. Depth must be positive downward"
    if not high <= most_plausible:
        return f"its depths are implausible, reaching {high:g} m. They may be pressures"
    if high < LEAST_DEPTH:
        return f"no dive: never {LEAST_DEPTH:g} m deep"
    if time.size < 2 or interval_of(time) > LONGEST_INTERVAL:
        return "no dive: its samples are too few or too far apart to be a profile"
    return ""


def interval_of(time: Floats) -> float:
    """The usual time between samples."""
    return float(np.median(np.diff(time)))
