"""A power and a sine in plain arithmetic, which the compiler can put in vectors.

The platform's own are calls, and their last digit depends on the processor. These give the same
bits in any lane and on any machine. From Python they also take arrays.
"""

import math
from typing import Any

import numpy as np

from porpoise.arrays import FloatOrArray
from porpoise.kernel.compiling import inlined

# A double is stored as a sign, then its binary exponent plus a bias, then its mantissa.
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023

# Adding this to a double rounds it to a whole number, which the sum's lowest bits then hold.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))

# The coefficients of three Taylor series. The next term of each is below rounding.
_TERMS = range(12)
# log2((1 + s) / (1 - s)) / s, in powers of s^2
_LOG2 = tuple(2 / math.log(2) / (2 * n + 1) for n in _TERMS)
# (2^x - 1) / x, in powers of x
_EXP2 = tuple(math.log(2) ** (n + 1) / math.factorial(n + 1) for n in _TERMS)
# sin(2 pi x) / x, in powers of x^2
_SINE = tuple((-1) ** n * math.tau ** (2 * n + 1) / math.factorial(2 * n + 1) for n in _TERMS)


@inlined
def power(base: FloatOrArray, exponent: float) -> FloatOrArray:
    """|base| to an exponent from 0 to 1. It is exactly 1 if the base is 1 or the exponent 0."""
    result: FloatOrArray = _exp2(exponent * _log2(abs(base)))
    return result


# The next two read the bits of a number or of an array alike, which NumPy's types cannot express.


@inlined
def _log2(value: Any) -> Any:
    # The value is 2^k m, with m within a factor of sqrt(2) of 1.
    bits = np.float64(value).view(np.int64)
    k = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    m = np.int64(bits - (k << _MANTISSA_BITS)).view(np.float64)
    k_as_float = np.int64(k + _ROUNDER_BITS).view(np.float64) - _ROUNDER
    s = (m - 1) / (m + 1)
    return k_as_float + s * _polynomial(_LOG2, s * s)


@inlined
def _exp2(value: Any) -> Any:
    # 2 to the nearest whole number is made from its bits, and the series does the rest.
    rounded = np.float64(value + _ROUNDER)
    scale_bits = (rounded.view(np.int64) + _EXPONENT_BIAS) << _MANTISSA_BITS
    scale = np.int64(scale_bits).view(np.float64)
    rest = value - (rounded - _ROUNDER)
    return scale * (1 + rest * _polynomial(_EXP2, rest))


@inlined
def sine_of_turns(turns: float) -> float:
    """sin(2 pi turns)."""
    whole_turns = (turns + _ROUNDER) - _ROUNDER
    rest = turns - whole_turns
    # The sine is symmetric about its peaks, so fold the angle to within a quarter turn of 0.
    part = np.maximum(np.minimum(rest, 0.5 - rest), -0.5 - rest)
    sine: float = part * _polynomial(_SINE, part * part)
    return sine


@inlined
def _polynomial(c: tuple[float, ...], x: FloatOrArray) -> FloatOrArray:
    """c[0] + c[1] x + ... + c[11] x^11.

    This is Estrin's scheme, whose three parts can be worked out at once. In Horner's, each
    operation would wait for the one before.
    """
    square = x * x
    fourth = square * square
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * square
    middle = (c[4] + c[5] * x) + (c[6] + c[7] * x) * square
    high = (c[8] + c[9] * x) + (c[10] + c[11] * x) * square
    return low + (middle + high * fourth) * fourth
