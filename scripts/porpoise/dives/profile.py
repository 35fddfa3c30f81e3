"""One dive's depth against time, and the checks that every format's samples pass."""

from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from porpoise.calls.limits import MAX_DIVE_SAMPLES
from porpoise.errors import InputError

Floats = NDArray[np.float64]

PLAUSIBLE = -10.0, 350.0  # m: a sensor drifts at the surface, and no scuba dive has been deeper
LEAST_DEPTH = 1.0  # m
LONGEST_INTERVAL = 600.0  # s: rows further apart than this are a list of dives
MOST_FAULTY = 0.1  # of a dive's samples; with more, the rest are not trusted either
CONVERT = "Convert it with Subsurface, to Subsurface XML or UDDF"


@dataclass(frozen=True, eq=False)
class Dive:
    """The samples that have a depth and are later than every earlier one.

    A dive that cannot be used has none, and `note` says why. It also names any assumed unit.
    """

    time: Floats  # s, on the log's own count from the start of the dive
    depth: Floats  # m
    samples_read: int = 0  # with a depth, those at repeated and earlier times included
    note: str = ""


def unusable(reason: str) -> Dive:
    return Dive(np.empty(0), np.empty(0), note=reason)


class Samples:
    """A dive while it is being read."""

    def __init__(self) -> None:
        self.time, self.depth = array("d"), array("d")
        self.notes: dict[str, None] = {}  # as a set that keeps its order
        self.unreadable = 0

    def add(self, time: float, depth: float) -> None:
        if len(self.time) == MAX_DIVE_SAMPLES:
            raise InputError(f"a dive is past the limit of {MAX_DIVE_SAMPLES:,} samples")
        self.time.append(time)
        self.depth.append(depth)

    def note(self, words: str) -> None:
        self.notes[words] = None

    def cleaned(self, from_zero: bool = False) -> Dive:
        """`from_zero` is for times of day, which are personal."""
        time, depth, read = np.array(self.time), np.array(self.depth), len(self.time)
        if self.unreadable > MOST_FAULTY * read:
            return unusable(f"{self.unreadable:,} samples have a time or depth that cannot be read")
        if not read:
            return unusable("no dive: it has no samples of depth")
        if not (
            np.abs(time).max() < 1e12 and PLAUSIBLE[0] <= depth.min() <= depth.max() <= PLAUSIBLE[1]
        ):
            return unusable(
                f"implausible times or depths, from {depth.min():g} to {depth.max():g} m. "
                "Depth must be positive downward, and not a pressure"
            )
        if depth.max() < LEAST_DEPTH:
            return unusable(
                f"no dive: never {LEAST_DEPTH:g} m deep. Depth must be positive downward"
            )
        latest = np.append(-np.inf, np.maximum.accumulate(time)[:-1])
        if (backward := np.count_nonzero(time < latest)) > MOST_FAULTY * read:
            return unusable(f"time runs backward in {backward:,} of {read:,} samples")
        time, depth = time[time > latest], depth[time > latest]
        if time.size < 2 or np.median(np.diff(time)) > LONGEST_INTERVAL:
            return unusable("no dive: its samples are too few or too far apart to be a profile")

        for count, words in (
            (backward, "at earlier times"),
            (self.unreadable, "that cannot be read"),
        ):
            if count:
                self.note(f"samples {words} are left out: {count:,}")
        if depth[0] < 2 and depth[-1] > 5:
            self.note(f"it ends at {depth[-1]:.1f} m, so may be cut short")
        start = time[0] if from_zero or abs(time[0]) > 3600 else 0.0
        return Dive(time - start, depth, read, "; ".join(self.notes))


def interval_of(time: Floats) -> float:
    return float(np.median(np.diff(time)))
