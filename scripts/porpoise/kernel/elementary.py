"""A power and a sine in plain arithmetic, which the compiler can put in vectors.

The platform's own are calls, and their last digit depends on the processor. These give the same
bits in any lane and on any machine. From Python they also take arrays.
"""

import math
from typing import Any

import numpy as np

from porpoise.kernel.compiling import inlined

_ROUNDER = 1.5 * 2.0**52  # adding this rounds to a whole number, which the low bits then hold
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_MANTISSA, _BIAS = 52, 1023

# Taylor series. The next term of each is below rounding.
_LOG2 = tuple(2 / math.log(2) / (2 * n + 1) for n in range(12))
_EXP2 = tuple(math.log(2) ** (n + 1) / math.factorial(n + 1) for n in range(12))
_SINE = tuple((-1) ** n * math.tau ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(12))


@inlined
def power(base: Any, exponent: Any) -> Any:
    """|base| to an exponent from 0 to 1. Exactly 1 if the base is 1 or the exponent 0."""
    # base = 2^k m, with m within a factor of sqrt(2) of 1.
    bits = np.float64(abs(base)).view(np.int64)
    k = (bits - _ROOT_HALF_BITS) >> _MANTISSA
    m = np.int64(bits - (k << _MANTISSA)).view(np.float64)
    s = (m - 1) / (m + 1)
    whole = np.int64(k + _ROUNDER_BITS).view(np.float64) - _ROUNDER
    logarithm = exponent * (whole + s * _polynomial(_LOG2, s * s))

    rounded = np.float64(logarithm + _ROUNDER)
    scale = np.int64((rounded.view(np.int64) + _BIAS) << _MANTISSA).view(np.float64)
    part = logarithm - (rounded - _ROUNDER)
    return scale * (1 + part * _polynomial(_EXP2, part))


@inlined
def sine_of_turns(turns: Any) -> Any:
    """sin(2 pi turns)."""
    part = turns - ((turns + _ROUNDER) - _ROUNDER)
    part = np.maximum(np.minimum(part, 0.5 - part), -0.5 - part)  # within a quarter turn of 0
    return part * _polynomial(_SINE, part * part)


@inlined
def _polynomial(c: tuple[float, ...], x: Any) -> Any:
    """Of 12 terms, by Estrin's scheme: Horner's would be one long chain of waits."""
    square = x * x
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * square
    middle = (c[4] + c[5] * x) + (c[6] + c[7] * x) * square
    high = (c[8] + c[9] * x) + (c[10] + c[11] * x) * square
    return low + (middle + high * (square * square)) * (square * square)
