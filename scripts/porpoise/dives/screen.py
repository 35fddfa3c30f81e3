"""A dive's row, and a row for each of its holds, with the verdict."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from porpoise.diagnostics import autocorrelation, variance
from porpoise.dives.holds import LONGEST_STEP, WINDOW, Hold, depth_step, fastest_ascent, holds_of
from porpoise.dives.profile import Dive, Unread, interval_of
from porpoise.dives.rhythm import Rhythm, best_rhythm
from porpoise.dives.rows import COARSEST_INTERVAL, FALSE_ALARM
from porpoise.ordinal import complexity_entropy, tie_share

LEAST_SIZE = 0.3  # m, peak-to-peak
COARSEST_STEP = 0.11  # m
SAMPLES_PER_PATTERN = 5


def screened(dive: Dive) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    row: dict[str, Any] = {"samples": dive.time.size, "samples_read": dive.samples_read}
    if not dive.time.size:
        return row | {
            "note": dive.note,
            "status": "unread" if isinstance(dive, Unread) else "skipped",
        }, []
    step, interval, duration = depth_step(dive), interval_of(dive.time), np.ptp(dive.time)
    holds = [judged(hold, step) for hold in holds_of(dive)]
    tested = sum(hold["verdict"] != "untestable" for hold in holds)
    flagged, note = any(hold["verdict"] == "rhythm" for hold in holds), ""
    if interval > LONGEST_STEP:
        note = f"untestable: samples {interval:g} s apart are too coarse to find a hold in"
    elif not tested:
        note = "none of its holds can be tested" if holds else f"it has no level hold of {WINDOW} s"
    return row | {
        "duration": duration,
        "max_depth": dive.depth.max(),
        "note": "; ".join(filter(None, [dive.note, note])),
        "interval": interval,
        "depth_step": step,
        "tested_share": tested * WINDOW / duration,
        "fastest_ascent": fastest_ascent(dive),
        "status": "flagged" if flagged else "tested" if tested else "untested",
    }, holds


def judged(hold: Hold, step: float) -> dict[str, Any]:
    """`step` is that of the logger's depths, in m."""
    row: dict[str, Any] = {"start": hold.start, "depth": hold.depth.mean()}
    row |= {"interval": hold.interval, "depth_step": step} | _measures(hold)
    if obstacle := next(_obstacles(hold, step), None):
        return row | {"verdict": "untestable", "note": obstacle}
    rhythm = best_rhythm(hold.depth, hold.interval)
    if rhythm.p < FALSE_ALARM and rhythm.peak_to_peak >= LEAST_SIZE:
        row |= {"verdict": "rhythm", "note": "; ".join(_doubts(hold, rhythm))}
    return {"verdict": "none"} | row | rhythm._asdict()


def _obstacles(hold: Hold, step: float) -> Iterator[str]:
    if hold.interval > COARSEST_INTERVAL:
        yield f"samples {hold.interval} s apart are too coarse to test"
    if step > COARSEST_STEP:
        yield f"depth steps of {step:g} m are too coarse to test"
    if np.ptp(hold.depth) < 1e-6:
        yield "the logged depth is constant"


def _doubts(hold: Hold, rhythm: Rhythm) -> Iterator[str]:
    if rhythm.period < 20:
        yield "swell or slow breathing has such a period"
    if hold.depth.mean() < 6:
        yield "swell is felt at this depth"
    if hold.interval > 2:
        yield "at this interval, ordinary breathing can look like a slow cycle"


def _measures(hold: Hold) -> dict[str, float]:
    """The paper's measures, at a lower dimension: its 720 patterns need more than 180 samples."""
    found = {"autocorrelation": autocorrelation(hold.depth), "variance": variance(hold.depth)}
    for dimension in 4, 3:
        if hold.depth.size >= SAMPLES_PER_PATTERN * math.factorial(dimension):
            depth, patterns = hold.depth.round(9), {"dimension": dimension, "lag": 1}
            found["entropy"], found["complexity"] = complexity_entropy(depth, **patterns)
            return found | {"dimension": dimension, "tie_share": tie_share(depth, **patterns)}
    return found
