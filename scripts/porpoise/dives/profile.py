"""One dive's depth against time, and the checks that every format's samples pass."""

from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.errors import InputError
from porpoise.validation.limits import MAX_DIVE_SAMPLES

PLAUSIBLE = -10.0, 350.0  # m: a sensor drifts at the surface, and no scuba dive has been deeper
LEAST_DEPTH = 1.0  # m
LONGEST_INTERVAL = 600.0  # s: a longer time at the surface lies between two dives
SURFACE_KEPT = 120.0  # s, before and after each dive of a record that is split
JUMP, FASTEST = 3.5, 2.0  # m and m/s: no diver moves further between samples than both together
LONGEST_DROPOUT = 60.0  # s, if it shows depths at which a diver could be
MOST_EDGES = 20  # abrupt steps within one dropout
SURFACED = 2.0  # m: many loggers record nothing shallower
MOST_FAULTY = 0.1  # of a dive's samples; with more, the rest are not trusted either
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
    """

    time: Floats
    depth: Floats
    samples_read: int = 0
    note: str = ""


class Unread(Dive):
    """In place of the dives of a file that could not be read."""

    @classmethod
    def because(cls, reason: str) -> "Unread":
        return cls(np.empty(0), np.empty(0), note=reason)


class PastLimit(InputError):
    def __init__(self, limit: int, what: str) -> None:
        super().__init__(f"it is past the limit of {limit:,} {what}")


def unusable(reason: str) -> Dive:
    return Dive(np.empty(0), np.empty(0), note=reason)


class Samples:
    """A dive while it is being read."""

    def __init__(self) -> None:
        self.time, self.depth = array("d"), array("d")
        self.notes: dict[str, None] = {}  # as a set that keeps its order
        self.unreadable = 0
        self.skipped = ""  # a reason not to use the dive, whatever its samples are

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
        """`from_zero` is for times of day, which are personal."""
        time, depth, read = np.array(self.time), np.array(self.depth), len(self.time)
        if self.skipped:
            return unusable(self.skipped)
        if self.unreadable > MOST_FAULTY * read:
            return unusable(f"{self.unreadable:,} samples have a time or depth that cannot be read")
        if not read:
            return unusable("no dive: it has no samples of depth")
        if not np.abs(time).max() < 1e12:
            return unusable("its times are implausible, at more than 30,000 years")
        latest = np.append(-np.inf, np.maximum.accumulate(time)[:-1])
        if (backward := np.count_nonzero(time < latest)) > MOST_FAULTY * read:
            return unusable(f"time runs backward in {backward:,} of {read:,} samples")
        time, depth = time[time > latest], depth[time > latest]
        if (dropouts := _dropouts(time, depth)).mean() > MOST_FAULTY:
            dropouts[:] = False
        time, depth = time[~dropouts], depth[~dropouts]
        if (_speeds(time, depth) > 1).any():
            self.note("its depth jumps faster than a diver can swim, so the sensor may be faulty")
        if (np.diff(time)[depth[1:] >= SURFACED] > LONGEST_INTERVAL).any():
            self.note(f"it has a gap of over {LONGEST_INTERVAL / 60:g} minutes at depth")
        if fault := _fault_in(depth):
            return unusable(fault)
        if time.size < 2 or interval_of(time) > LONGEST_INTERVAL:
            return unusable("no dive: its samples are too few or too far apart to be a profile")

        for count, words in (
            (backward, "at earlier times"),
            (self.unreadable, "that cannot be read"),
            (np.count_nonzero(dropouts), "at depths that no diver could swim to"),
        ):
            if count:
                self.note(f"samples {words} are left out: {count:,}")
        if depth[0] < SURFACED and depth[-1] > 5:
            self.note(f"it ends at {depth[-1]:.1f} m, so may be cut short")
        start = time[0] if from_zero or abs(time[0]) > 3600 else 0.0
        return Dive(time - start, depth, read, "; ".join(self.notes))

    def split_at_surface(self) -> list["Samples"]:
        """A logger's record as separate dives, if long pauses at the surface lie between them."""
        time, depth = np.array(self.time), np.array(self.depth)
        latest = np.maximum.accumulate(time)
        under = latest[places := np.flatnonzero(depth >= LEAST_DEPTH)]
        pauses = np.flatnonzero(np.diff(under) > LONGEST_INTERVAL)
        pauses = pauses[np.array([_surfaces(depth, *places[at : at + 2]) for at in pauses], bool)]
        if not 0 < pauses.size < under.size / 4 or self.unreadable > MOST_FAULTY * time.size:
            return [self]
        self.note(
            f"the record is split at each surfacing of over {LONGEST_INTERVAL / 60:g} minutes"
        )
        if self.unreadable:
            self.note(
                f"samples of the record that cannot be read are left out: {self.unreadable:,}"
            )
        starts, ends = under[[0, *pauses + 1]] - SURFACE_KEPT, under[[*pauses, -1]] + SURFACE_KEPT
        parts = [Samples() for _ in starts]
        for part, start, end in zip(parts, starts, ends, strict=True):
            own = slice(*np.searchsorted(latest, [start, end]))
            part.time, part.depth, part.notes = self.time[own], self.depth[own], dict(self.notes)
        return parts


def _surfaces(depth: Floats, last: int, following: int) -> bool:
    """Whether a pause has a shallow sample, or the diver was one sample away from that."""
    around = depth[max(last - 1, 0) : following + 2]
    onward = 2 * depth[[last, following]] - around[[0, -1]]
    return bool(min(depth[last : following + 1].min(), onward.min()) < SURFACED)


def _speeds(time: Floats, depth: Floats) -> Floats:
    """Each step in depth over the greatest that a diver could make. Above 1 it is a jump."""
    return np.abs(np.diff(depth)) / (JUMP + FASTEST * np.diff(time))


def _dropouts(time: Floats, depth: Floats) -> NDArray[np.bool_]:
    """The short excursions with a jump, from which the record returns as abruptly."""
    dropped, speeds = np.zeros(time.size, bool), np.append(0, _speeds(time, depth))
    # A false zero at a stop may be a jump on one side only, and half of one on the other.
    jumps, edges = np.flatnonzero(speeds > 1), np.flatnonzero(speeds > 0.5)
    if not jumps.size or jumps.size > 2 * MOST_FAULTY * time.size:
        return dropped

    def is_short(part: slice) -> bool:
        is_dive = (depth[part] >= LEAST_DEPTH) & (depth[part] <= PLAUSIBLE[1])
        return bool(np.ptp(time[part]) <= LONGEST_DROPOUT or not is_dive.any())

    # An end has no return, so it loses only one sample, or depths that the rest never nears.
    head, tail = slice(jumps[0]), slice(jumps[-1], None)
    for end, rest in (head, depth[jumps[0] :]), (tail, depth[: jumps[-1]]):
        apart = (
            depth[end].min() > np.percentile(rest, 99) + JUMP
            or depth[end].max() < rest.min() - JUMP
        )
        dropped[end] |= depth[end].size == 1 or (apart and is_short(end))
    for number, start in enumerate(edges):
        for stop in edges[number + 1 : number + MOST_EDGES] if not dropped[start - 1] else ():
            steps = np.abs(depth[[start, stop]] - depth[[start - 1, stop - 1]])
            reach = JUMP + FASTEST * (time[stop] - time[start - 1])
            if abs(depth[stop] - depth[start - 1]) < min(reach, *steps):
                is_jump = speeds[start] > 1 or speeds[stop] > 1
                dropped[start:stop] |= is_jump and is_short(slice(start, stop))
                break
    return dropped


def _fault_in(depth: Floats) -> str:
    low, high = depth.min(), depth.max()
    if low < PLAUSIBLE[0] or (high < LEAST_DEPTH and low < -LEAST_DEPTH):
        return f"its depths are implausible, reaching {low:g} m. Depth must be positive downward"
    if not high <= PLAUSIBLE[1]:
        return f"its depths are implausible, reaching {high:g} m. They may be pressures"
    return f"no dive: never {LEAST_DEPTH:g} m deep" if high < LEAST_DEPTH else ""


def interval_of(time: Floats) -> float:
    return float(np.median(np.diff(time)))
