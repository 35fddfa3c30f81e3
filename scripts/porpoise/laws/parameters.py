"""A law's argument `p`: a diver's keys, their neutral state, and the law's own parameters."""

from dataclasses import fields
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.errors import InputError
from porpoise.model import Constants, Diver, Groups
from porpoise.validation.spelling import did_you_mean

_DERIVED = (
    "authority",
    "neutral_gas",
    "stiffness",
    "rate",
    "damping_ratio",
    "quadratic_drag",
    "target_head",
)
_NUMBERS = (*(field.name for field in fields(Diver) if field.type is float), *_DERIVED)
_CONSTANTS = tuple(field.name for field in fields(Constants))
_OTHERS: dict[str, Any] = {
    "saddle": (float, (2,)),
    "escape_errors": (float, (2,)),
    "groups": [(name, float) for name in Groups._fields],
    "constants": [(name, float) for name in _CONSTANTS],
    "polytropic_reference": "U8",
}
DIVERS_NAMES = (*_NUMBERS, *_OTHERS)


@cache
def record_type(own: tuple[str, ...]) -> np.dtype[Any]:
    return np.dtype([*((name, float) for name in (*own, *_NUMBERS)), *_OTHERS.items()], align=True)


@lru_cache(maxsize=16)
def as_record(diver: Diver, own: tuple[tuple[str, float], ...]) -> NDArray[Any]:
    """For the compiled law: the bytes of one record of `record_type`."""
    constants = tuple(getattr(diver.constants, name) for name in _CONSTANTS)
    values = [constants if name == "constants" else getattr(diver, name) for name in DIVERS_NAMES]
    return np.array([(*dict(own).values(), *values)], record_type(tuple(dict(own)))).view(float)


class Parameters:
    """The same for a law that runs as plain Python, with clear errors."""

    def __init__(self, diver: Diver, own: tuple[tuple[str, float], ...]) -> None:
        vars(self).update({name: float(getattr(diver, name)) for name in _NUMBERS}, **dict(own))
        vars(self).update({name: getattr(diver, name) for name in _OTHERS})

    def __getattr__(self, name: str) -> Any:
        raise InputError(f"p has no parameter {name}. {did_you_mean(name, vars(self))}".strip())

    def __setattr__(self, name: str, value: Any) -> None:
        raise InputError(f"p.{name} cannot be set. A value that changes in time must be a state")


as_plain = lru_cache(maxsize=16)(Parameters)
