"""The entropy and complexity of noisy records, for the figures `complexity` and `robustness`."""

import math
from typing import Any

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics import after_transient
from porpoise.experiments.doubts import Doubt, add_doubts
from porpoise.integrator import Run
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_entropy, tie_share, window_length
from porpoise.pipeline.job import Job

MEASURES = {
    "entropy": "normalized permutation entropy H",
    "complexity": "statistical complexity C",
    "tie_share": "share of windows that hold equal values",
    "corrected_entropy": "entropy at exactly the sample interval",
    "corrected_complexity": "complexity at exactly the sample interval",
}
# A record needs this many windows for each possible pattern. White noise of that length has an
# entropy within 2% of 1 at dimension 6, and in shorter records the shortfall grows quickly.
WINDOWS_PER_PATTERN = 5
# The paper rounds the sample interval to whole steps. A point is in doubt if that moves its entropy
# by more than this. At the paper's own settings the most is 0.017.
ROUNDING_EFFECT = 0.05

LONG_STEP = (
    "the sample interval is rounded to whole steps, which moves an entropy by over "
    f"{ROUNDING_EFFECT}"
)


class Patterns:
    """The MEASURES of one record for each point of an axis, as variables of a result.

    Making one adds those variables, full of NaN and named with the prefix. `measure` fills them in.

    Attributes
    ----------
    too_short : list of int
        The number of samples in each measured record that is too short to trust.
    has_long_step : bool
        Whether some record's entropy depends on the rounding of its sample interval.
    """

    def __init__(self, job: Job[Any], result: Result, axis: str, prefix: str = "") -> None:
        self._ordinal = job.ordinal
        self._result = result
        self._prefix = prefix
        self.too_short: list[int] = []
        self.has_long_step = False
        points = result[axis].size
        for name, meaning in MEASURES.items():
            result.add(prefix + name, axis, np.full(points, np.nan), "1", meaning)
        add_doubts(result, f"{prefix}doubt", axis, [Doubt.NONE] * points)

    def measure(
        self, index: int, record: Floats, corrected: Floats, doubt: Doubt = Doubt.NONE
    ) -> None:
        """Measure the record of this point.

        `corrected` is the same signal, sampled at exactly the interval that the config asks for.
        `doubt` is any that the caller has about the run.
        """
        ties = tie_share(record, **self._ordinal)
        entropy, complexity = complexity_entropy(record, **self._ordinal)
        corrected_entropy, corrected_complexity = math.nan, math.nan
        if corrected.size >= window_length(**self._ordinal):
            corrected_entropy, corrected_complexity = complexity_entropy(corrected, **self._ordinal)
        values = {
            "entropy": entropy,
            "complexity": complexity,
            "tie_share": ties,
            "corrected_entropy": corrected_entropy,
            "corrected_complexity": corrected_complexity,
        }
        for name, value in values.items():
            self._result[self._prefix + name][index] = value
        if ties:
            self._result.note(
                "Some records hold equal values. These are ranked by time, which lowers the "
                "entropy; the result file has their share."
            )
        if record.size < samples_needed(**self._ordinal):
            self.too_short.append(record.size)
            doubt = doubt or Doubt.RECORD_TOO_SHORT
        if abs(entropy - corrected_entropy) > ROUNDING_EFFECT:
            self.has_long_step = True
            doubt = doubt or Doubt.STEP_TOO_LONG
        self._result[f"{self._prefix}doubt"][index] = doubt


def depth_at_exact_interval(run: Run, interval: float, transient: float, most: int) -> Floats:
    """The run's depth after its transient, every `interval` seconds, interpolated between steps.

    It is cut off after `most` samples, so that it is no longer than the record it is compared with.
    """
    time = after_transient(run.time, transient)
    samples = min(1 + int(np.ptp(time) / interval), most)
    sample_times = time[0] + interval * np.arange(samples)
    return np.asarray(np.interp(sample_times, run.time, run.depth))


def samples_needed(dimension: int, lag: int) -> int:
    """The length of the shortest record in which every pattern has a fair chance to appear."""
    return WINDOWS_PER_PATTERN * math.factorial(dimension) + window_length(dimension, lag) - 1


def too_few_samples(job: Job[Any], samples: int) -> str:
    """Say what is wrong with a record of this length, as a clause."""
    patterns = math.factorial(job.ordinal["dimension"])
    return (
        f"{samples:,} samples cannot fill {patterns:,} patterns, which takes "
        f"{samples_needed(**job.ordinal):,}, so the entropy comes out too low"
    )
