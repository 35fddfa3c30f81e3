"""A law's argument `p`: a diver's keys, their neutral state, and the law's own parameters.

It has two forms with the same attributes: a NumPy record for the compiled law, and an object for
the plain function.
"""

from dataclasses import fields
from functools import cache, lru_cache
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from porpoise.arrays import Floats
from porpoise.errors import InputError, did_you_mean
from porpoise.model import Constants, Diver, Groups

# The name and value of each of a law's own parameters. Unlike a dict, this can be a cache's key.
OwnParameters: TypeAlias = tuple[tuple[str, float], ...]

_KEYS = tuple(field.name for field in fields(Diver) if field.type is float)
_DERIVED = (
    "authority",
    "neutral_gas",
    "stiffness",
    "rate",
    "damping_ratio",
    "quadratic_drag",
    "target_head",
)
_NUMBERS = _KEYS + _DERIVED
_CONSTANTS = tuple(field.name for field in fields(Constants))
# The attributes that are not single numbers, with their types in the record.
_OTHERS: dict[str, DTypeLike] = {
    "saddle": (float, (2,)),
    "escape_errors": (float, (2,)),
    "groups": [(name, float) for name in Groups._fields],
    "constants": [(name, float) for name in _CONSTANTS],
    "polytropic_reference": "U8",
}
DIVERS_NAMES = (*_NUMBERS, *_OTHERS)  # all that `p` takes from the diver


@cache
def record_type(own_names: tuple[str, ...]) -> np.dtype[np.void]:
    """The type of `p` for a compiled law whose own parameters have these names."""
    numbers = [(name, float) for name in own_names + _NUMBERS]
    return np.dtype([*numbers, *_OTHERS.items()], align=True)


@lru_cache(maxsize=16)
def as_record(diver: Diver, own: OwnParameters) -> Floats:
    """`p` for the compiled law.

    The record's bytes are given as an array of floats, so that the loop that passes them on has
    the same signature for every law.
    """
    values: dict[str, object] = dict(own)
    values |= {name: getattr(diver, name) for name in DIVERS_NAMES}
    values["constants"] = tuple(getattr(diver.constants, name) for name in _CONSTANTS)
    own_names = tuple(name for name, _ in own)
    return np.array([tuple(values.values())], record_type(own_names)).view(float)


class PlainParameters:
    """`p` for a law that runs as plain Python. It says clearly what a law may not do with it."""

    def __init__(self, diver: Diver, own: OwnParameters) -> None:
        attributes = vars(self)  # since `__setattr__` refuses
        attributes.update({name: float(getattr(diver, name)) for name in _NUMBERS})
        attributes.update(own)
        attributes.update({name: getattr(diver, name) for name in _OTHERS})

    def __getattr__(self, name: str) -> NoReturn:
        raise InputError(f"p has no parameter {name}. {did_you_mean(name, vars(self))}".strip())

    def __setattr__(self, name: str, value: object) -> None:
        raise InputError(f"p.{name} cannot be set. A value that changes in time must be a state")


as_plain = lru_cache(maxsize=16)(PlainParameters)
