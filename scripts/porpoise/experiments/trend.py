"""The trend of an early-warning indicator along a ramp."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.stats import kendalltau

SIGNIFICANCE = 0.05  # a trend with a larger p-value may well be chance


def kendall(along: NDArray[np.float64], values: NDArray[np.float64]) -> tuple[float, float]:
    """Kendall's correlation and its p-value; NaN if the values have gaps or are constant."""
    if not (np.isfinite(values).all() and np.ptp(values) > 0):
        return math.nan, math.nan
    # SciPy's p-value is the exact one for up to 33 values without ties.
    found = kendalltau(along, values)
    return float(found.statistic), float(found.pvalue)


def direction_of(tau: float, p_value: float) -> int:
    """1 for a rising trend, -1 for a falling one, and 0 for one that may well be chance."""
    return int(np.sign(tau)) if p_value <= SIGNIFICANCE else 0
