"""The samples of the Hopf boundary that the paper quotes."""

import math

import numpy as np
from numpy.typing import NDArray


def quoted(values: NDArray[np.float64], theta: NDArray[np.float64], rank: int) -> float:
    """The value at this rank from the highest frequency, among the samples that have a theta."""
    found = values[np.isfinite(theta)]
    return float(found[-rank]) if rank <= found.size else math.nan
