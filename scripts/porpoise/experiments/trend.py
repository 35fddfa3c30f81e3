"""The trend of an early-warning indicator along a ramp."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.stats import kendalltau

SIGNIFICANCE = 0.05  # a trend with a larger p-value may well be chance


def kendall(along: NDArray[np.float64], values: NDArray[np.float64]) -> tuple[float, float]:
    """Kendall's correlation of the values that exist, and its p-value. NaN if none differ."""
    exists = np.isfinite(values)
    if np.unique(values[exists]).size < 2:
        return math.nan, math.nan
    # SciPy's p-value is the exact one for up to 33 values without ties.
    found = kendalltau(along[exists], values[exists])
    return float(found.statistic), float(found.pvalue)
