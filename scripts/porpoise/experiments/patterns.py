"""The entropy and complexity of noisy records, for the figures `complexity` and `robustness`.

The paper rounds the sample interval to whole steps. A corrected record is sampled at exactly that
interval, and its measures are those that the figures draw.
"""

import math
from typing import Any

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics.ordinal import complexity_entropy, tie_share, window_length
from porpoise.diagnostics.summaries import after_transient
from porpoise.experiments.notes import Doubt, add_doubts
from porpoise.files.netcdf import Result
from porpoise.nonlinear.integrator import Run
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


class Patterns:
    """The MEASURES of one record for each point of an axis, as variables of a result.

    Making one adds those variables, full of NaN and named with the prefix. A point's doubt is that
    the diver is lost, until its corrected record has been measured.
    """

    def __init__(self, job: Job[Any], result: Result, axis: str, prefix: str = "") -> None:
        self._ordinal = job.config["ordinal"]
        self._result = result
        self._prefix = prefix
        self._short_sizes: list[int] = []
        points = result[axis].size
        for name, meaning in MEASURES.items():
            result.add(prefix + name, axis, np.full(points, np.nan), "1", meaning)
        add_doubts(result, f"{prefix}doubt", axis, [Doubt.LOST] * points)

    def measure(self, index: int, record: Floats) -> None:
        """Measure this point's record as the paper samples it."""
        entropy, complexity = self._entropy_and_complexity(record)
        self._store(index, entropy=entropy, complexity=complexity)
        if math.isnan(entropy):
            return
        ties = tie_share(record, **self._ordinal)
        self._store(index, tie_share=ties)
        if ties:
            self._result.note(
                "Some records hold equal values. These are ranked by time, which lowers the "
                "entropy; the result file has their share."
            )

    def measure_corrected(self, index: int, record: Floats) -> None:
        """Measure this point's corrected record."""
        entropy, complexity = self._entropy_and_complexity(record)
        doubt = Doubt.NONE
        if record.size < samples_needed(**self._ordinal):
            self._short_sizes.append(record.size)
            doubt = Doubt.RECORD_TOO_SHORT
        self._store(index, corrected_entropy=entropy, corrected_complexity=complexity, doubt=doubt)

    def note_short_records(self, subject: str, key: str) -> None:
        """Note it if a corrected record was too short. Raising the config's `key` lengthens it."""
        if self._short_sizes:
            patterns = math.factorial(self._ordinal["dimension"])
            self._result.note(
                f"{subject}: {min(self._short_sizes):,} samples cannot fill {patterns:,} patterns, "
                f"which takes {samples_needed(**self._ordinal):,}, so the entropy comes out too "
                f"low. Raise {key}, or lower ordinal.dimension."
            )

    def _entropy_and_complexity(self, record: Floats) -> tuple[float, float]:
        if record.size < window_length(**self._ordinal):
            return math.nan, math.nan
        return complexity_entropy(record, **self._ordinal)

    def _store(self, index: int, **values: float) -> None:
        for name, value in values.items():
            self._result[self._prefix + name][index] = value


def depth_at_exact_interval(run: Run, interval: float, transient: float, most: int) -> Floats:
    """The run's depth after its transient, every `interval` seconds, interpolated between steps.

    It is cut off after `most` samples.
    """
    time = after_transient(run.time, transient)
    samples = min(1 + int(np.ptp(time) / interval), most)
    sample_times = time[0] + interval * np.arange(samples)
    return np.asarray(np.interp(sample_times, run.time, run.depth))


def samples_needed(dimension: int, lag: int) -> int:
    """The length of the shortest record in which every pattern has a fair chance to appear."""
    return WINDOWS_PER_PATTERN * math.factorial(dimension) + window_length(dimension, lag) - 1
