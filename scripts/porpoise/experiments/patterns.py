"""Ordinal measures of noisy records, as two figures store them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from porpoise.netcdf import Result
from porpoise.ordinal import complexity_entropy, tie_share
from porpoise.pipeline.job import Job

MEASURES = {
    "entropy": "normalized permutation entropy H",
    "complexity": "statistical complexity C",
    "tie_share": "share of windows that hold equal values",
}


class Patterns:
    """The measures of a record at each point of an axis. They are NaN until it is measured."""

    def __init__(self, job: Job[Any], result: Result, axis: str, prefix: str = "") -> None:
        self._ordinal, self._result, self._prefix = job.ordinal, result, prefix
        for name, meaning in MEASURES.items():
            result.add(prefix + name, axis, np.full(result[axis].size, np.nan), "1", meaning)

    def measure(self, index: int, record: ArrayLike) -> None:
        ties = tie_share(record, **self._ordinal)
        values = (*complexity_entropy(record, **self._ordinal), ties)
        for name, value in zip(MEASURES, values, strict=True):
            self._result[self._prefix + name][index] = value
        if ties:
            self._result.note(
                "Some records hold equal values. These are ranked by time, which lowers the "
                "entropy; the result file has their share."
            )
