"""Screen a dive: find its holds, test each for a rhythm, and give the rows for the tables."""

import math
from collections.abc import Iterator

import numpy as np

from porpoise.arrays import Booleans
from porpoise.diagnostics.ordinal import complexity_entropy, tie_share
from porpoise.diagnostics.summaries import autocorrelation, variance
from porpoise.dives.holds import (
    LEAST_CHANGE,
    LONGEST_STEP,
    WINDOW,
    Hold,
    depth_step,
    fastest_ascent,
    frozen_samples,
    holds_of,
)
from porpoise.dives.profile import Dive, Unread, interval_of
from porpoise.dives.rhythm import Rhythm, best_rhythm
from porpoise.dives.rows import COARSEST_INTERVAL, FALSE_ALARM, Row, tested, with_verdict

LEAST_SIZE = 0.3  # m, peak-to-peak: a smaller rhythm is not flagged, however clear it is
COARSEST_STEP = 0.11  # m: the test was calibrated on loggers with steps of up to 10 cm
MOST_FROZEN = 1 / 4  # of a hold
NO_DEPTH_UNIT = "the unit of its depth is unknown, and a rhythm is judged by its size"

# Beyond each of these, a rhythm may well have another cause than the diver's control.
LONGEST_SWELL = 20  # s, of the period
DEEPEST_SWELL = 6  # m
COARSEST_FOR_BREATHING = 2  # s between samples, at which single breaths can still be seen

# The paper's patterns of 6 samples have 720 orders, which is far too many for a hold. So the first
# of these lengths is used for which the hold has enough samples for each order.
DIMENSIONS = (4, 3)
SAMPLES_PER_PATTERN = 5
TIE_DECIMALS = 9  # depths are rounded so, lest resampling make equal ones differ in the last bit


def screened(dive: Dive) -> tuple[Row, list[Row]]:
    """A dive's row of the table `profile`, and its rows of the table `hold`."""
    row: Row = {"samples": dive.time.size, "samples_read": dive.samples_read}
    if not dive.time.size:
        row["note"] = dive.note
        row["status"] = "unread" if isinstance(dive, Unread) else "skipped"
        return row, []

    step = depth_step(dive)
    interval = interval_of(dive.time)
    duration = np.ptp(dive.time)
    holds = [judged(hold, step, dive.has_depth_unit) for hold in holds_of(dive)]
    notes = [dive.note, _why_untested(holds, interval)]
    row |= {
        "duration": duration,
        "max_depth": dive.depth.max(),
        "note": "; ".join(note for note in notes if note),
        "interval": interval,
        "depth_step": step,
        "tested_share": len(tested(holds)) * WINDOW / duration,
        "fastest_ascent": fastest_ascent(dive),
        "status": _status(holds),
        "depth_unit": "m" if dive.has_depth_unit else "unknown",
    }
    return row, holds


def _status(holds: list[Row]) -> str:
    if with_verdict(holds, "rhythm"):
        return "flagged"
    return "tested" if tested(holds) else "untested"


def _why_untested(holds: list[Row], interval: float) -> str:
    """Why a dive with these holds and this usual interval was not tested, or else nothing."""
    if interval > LONGEST_STEP:
        return f"untestable: samples {interval:g} s apart are too coarse to find a hold in"
    if not holds:
        return f"it has no level hold of {WINDOW} s"
    if not tested(holds):
        return "none of its holds can be tested"
    return ""


def judged(hold: Hold, step: float, has_depth_unit: bool = True) -> Row:
    """A hold's row, with its verdict. `step` is the logger's resolution in depth, in m."""
    row: Row = {
        "start": hold.start,
        "depth": hold.depth.mean(),
        "interval": hold.interval,
        "depth_step": step,
        **_papers_measures(hold),
    }
    frozen = frozen_samples(hold)
    reason = _why_untestable(hold, step, frozen) if has_depth_unit else NO_DEPTH_UNIT
    if reason:
        return row | {"verdict": "untestable", "note": reason}

    rhythm = best_rhythm(hold.depth, hold.interval, is_sound=~frozen)
    row |= {"period": rhythm.period, "peak_to_peak": rhythm.peak_to_peak, "p": rhythm.p}
    if rhythm.p < FALSE_ALARM and rhythm.peak_to_peak >= LEAST_SIZE:
        return row | {"verdict": "rhythm", "note": "; ".join(_other_causes(hold, rhythm))}
    return row | {"verdict": "none"}


def _why_untestable(hold: Hold, step: float, frozen: Booleans) -> str:
    if hold.interval > COARSEST_INTERVAL:
        return f"samples {hold.interval} s apart are too coarse to test"
    if step > COARSEST_STEP:
        return f"depth steps of {step:g} m are too coarse to test"
    if np.ptp(hold.depth) < LEAST_CHANGE:
        return "the logged depth is constant"
    if frozen.mean() > MOST_FROZEN:
        return f"the sensor seems to have frozen for {hold.interval * frozen.sum()} s"
    return ""


def _other_causes(hold: Hold, rhythm: Rhythm) -> Iterator[str]:
    """What else than porpoising could give this rhythm."""
    if rhythm.period < LONGEST_SWELL:
        yield "swell or slow breathing has such a period"
    if hold.depth.mean() < DEEPEST_SWELL:
        yield "swell is felt at this depth"
    if hold.interval > COARSEST_FOR_BREATHING:
        yield "at this interval, ordinary breathing can look like a slow cycle"


def _papers_measures(hold: Hold) -> dict[str, float]:
    """The paper's early-warning measures, and its ordinal ones if the hold has enough samples."""
    measures = {"autocorrelation": autocorrelation(hold.depth), "variance": variance(hold.depth)}
    for dimension in DIMENSIONS:
        if hold.depth.size < SAMPLES_PER_PATTERN * math.factorial(dimension):
            continue
        depth = hold.depth.round(TIE_DECIMALS)
        entropy, complexity = complexity_entropy(depth, dimension=dimension, lag=1)
        return measures | {
            "dimension": dimension,
            "entropy": entropy,
            "complexity": complexity,
            "tie_share": tie_share(depth, dimension=dimension, lag=1),
        }
    return measures
