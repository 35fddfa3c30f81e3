"""The types of the library's arrays."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Booleans: TypeAlias = NDArray[np.bool_]

# For a formula that gives a number for numbers, and an array for arrays.
FloatOrArray = TypeVar("FloatOrArray", float, Floats)
