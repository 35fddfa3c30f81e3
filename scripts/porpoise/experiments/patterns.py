"""The entropy and complexity of noisy records, for the figures `complexity` and `robustness`."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from porpoise.experiments.doubts import Doubt, add_doubts
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_entropy, tie_share
from porpoise.pipeline.job import Job

MEASURES = {
    "entropy": "normalized permutation entropy H",
    "complexity": "statistical complexity C",
    "tie_share": "share of windows that hold equal values",
}
# A record needs this many windows for each possible pattern. White noise of that length has an
# entropy within 2% of 1 at dimension 6, and the shortfall grows quickly below it.
WINDOWS_PER_PATTERN = 5


class Patterns:
    """The MEASURES of one record for each point of an axis, as variables of a result.

    Making one adds those variables, full of NaN and named with the prefix. `measure` fills them in.

    Attributes
    ----------
    too_short : list of int
        The number of samples in each measured record that is too short to trust.
    """

    def __init__(self, job: Job[Any], result: Result, axis: str, prefix: str = "") -> None:
        self._ordinal = job.ordinal
        self._result = result
        self._prefix = prefix
        self.too_short: list[int] = []
        points = result[axis].size
        for name, meaning in MEASURES.items():
            result.add(prefix + name, axis, np.full(points, np.nan), "1", meaning)
        add_doubts(result, f"{prefix}doubt", axis, [Doubt.NONE] * points)

    def measure(self, index: int, record: ArrayLike, doubt: Doubt = Doubt.NONE) -> None:
        """Measure the record of this point. `doubt` is any that the caller has about its run."""
        ties = tie_share(record, **self._ordinal)
        entropy, complexity = complexity_entropy(record, **self._ordinal)
        values = {"entropy": entropy, "complexity": complexity, "tie_share": ties}
        for name, value in values.items():
            self._result[self._prefix + name][index] = value
        if ties:
            self._result.note(
                "Some records hold equal values. These are ranked by time, which lowers the "
                "entropy; the result file has their share."
            )
        if np.size(record) < samples_needed(**self._ordinal):
            self.too_short.append(np.size(record))
            doubt = doubt or Doubt.RECORD_TOO_SHORT
        self._result[f"{self._prefix}doubt"][index] = doubt


def samples_needed(dimension: int, lag: int) -> int:
    """The length of the shortest record in which every pattern has a fair chance to appear."""
    return WINDOWS_PER_PATTERN * math.factorial(dimension) + (dimension - 1) * lag


def too_few_samples(job: Job[Any], samples: int) -> str:
    """Say what is wrong with a record of this length, as a clause."""
    patterns = math.factorial(job.ordinal["dimension"])
    return (
        f"{samples:,} samples cannot fill {patterns:,} patterns, which takes "
        f"{samples_needed(**job.ordinal):,}, so the entropy comes out too low"
    )
