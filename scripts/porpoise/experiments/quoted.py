"""The samples of the Hopf boundary that the paper quotes."""

import math

import numpy as np
from numpy.typing import NDArray


def quoted(values: NDArray[np.float64], theta: NDArray[np.float64], rank: int) -> float:
    """The value at the sample that is `rank` places from the end of the curve, counting from 1.

    The samples run from low frequency to high. Those where `theta` is NaN are not on the curve.
    """
    found = values[np.isfinite(theta)]
    return float(found[-rank]) if rank <= found.size else math.nan
