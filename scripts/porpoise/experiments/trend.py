"""The trend of an early-warning indicator along a ramp."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.stats import kendalltau


def kendall(along: NDArray[np.float64], values: NDArray[np.float64]) -> tuple[float, float]:
    """Kendall's correlation and its p-value; NaN if the values have gaps or are constant."""
    if not (np.isfinite(values).all() and np.ptp(values) > 0):
        return math.nan, math.nan
    # SciPy's p-value is the exact one for up to 33 values without ties.
    found = kendalltau(along, values)
    return float(found.statistic), float(found.pvalue)
