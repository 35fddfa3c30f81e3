"""What a law reads besides its arguments: constants, modules and helper functions."""

import dis
import sys
from collections import namedtuple
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from functools import lru_cache
from numbers import Number
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit

_KNOWN_TO_NUMBA = {"numpy", "numba", *sys.stdlib_module_names}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "boundscheck": True,
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def as_helper(value: Any) -> FunctionType | None:
    """The user's plain function behind this value, which may be a law or be compiled already."""
    if isinstance(value, ModuleType | np.ndarray | float | int):
        return None
    plain = getattr(value, "py_func", value)
    return plain if isinstance(plain, FunctionType) and not _is_known(plain.__module__) else None


def _is_known(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _KNOWN_TO_NUMBA


@lru_cache(maxsize=256)
def names_in(code: CodeType, kind: str) -> tuple[str, ...]:
    """The global names, or the attributes, that this code and the code nested in it read."""
    loads = ("LOAD_GLOBAL",) if kind == "globals" else ("LOAD_ATTR", "LOAD_METHOD")
    own = [step.argval for step in dis.get_instructions(code) if step.opname in loads]
    nested = [names_in(inner, kind) for inner in code.co_consts if isinstance(inner, CodeType)]
    return tuple(dict.fromkeys([*own, *(name for names in nested for name in names)]))


def _values_read(function: FunctionType) -> dict[str, Any]:
    code, scope = function.__code__, function.__globals__
    cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
    values = {name: scope[name] for name in names_in(code, "globals") if name in scope}
    return values | {name: cell.cell_contents for name, cell in cells.items()}


def _members_read(module: ModuleType, function: FunctionType) -> dict[str, Any]:
    if _is_known(module.__name__):
        return {}
    members = vars(module)
    return {n: members[n] for n in names_in(function.__code__, "attributes") if n in members}


def _is_record(value: Any) -> bool:
    return is_dataclass(value) and not isinstance(value, type) and hasattr(value, "__dict__")


def everything_read(law: FunctionType) -> Iterator[Any]:
    """The law, and each value that it or its helpers read."""
    visited, waiting = set(), [(law, law)]
    while waiting:
        value, reader = waiting.pop()
        yield (value := as_helper(value) or value)
        if (id(value), id(reader)) not in visited:
            visited.add((id(value), id(reader)))
            if as_helper(value):
                waiting += [(inner, value) for inner in _values_read(value).values()]
            elif isinstance(value, ModuleType):
                waiting += [(inner, reader) for inner in _members_read(value, reader).values()]
            elif isinstance(value, list | tuple) or _is_record(value):
                items: Any = vars(value).values() if _is_record(value) else value
                waiting += [(item, reader) for item in items if not isinstance(item, float)]


def fingerprint(law: FunctionType) -> list[Any]:
    """It changes when a constant or a helper does. Numba would keep their old values."""
    return [*map(_frozen, everything_read(law))]


def _frozen(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, list | tuple):
        return [*map(_frozen, value)]
    if _is_record(value):
        return _frozen([*vars(value).values()])
    if isinstance(value, FunctionType):
        return value.__code__, _frozen(value.__defaults__)
    return repr(value) if isinstance(value, Number | str) else id(value)


def jitted(law: FunctionType) -> Callable[..., Any]:
    """A copy of the law for Numba, in whose scope each plain helper is such a copy too."""
    copies: dict[FunctionType, Any] = {}

    def converted(value: Any, reader: FunctionType) -> Any:
        if type(value) in (list, tuple):
            return tuple(converted(item, reader) for item in value)
        if _is_record(value):  # Numba knows named tuples, but no dataclasses
            items = [converted(item, reader) for item in vars(value).values()]
            return namedtuple("Record", vars(value), rename=True)(*items)
        if isinstance(value, ModuleType) and (members := _members_read(value, reader)):
            module = ModuleType(value.__name__)
            vars(module).update({name: converted(members[name], reader) for name in members})
            return module
        if not (function := as_helper(value)):
            return value
        if function not in copies:
            cells = {name: CellType() for name in function.__code__.co_freevars}
            scope = {"__name__": function.__module__}
            closure = tuple(cells.values())
            copy = FunctionType(function.__code__, scope, None, function.__defaults__, closure)
            copy.__kwdefaults__ = function.__kwdefaults__
            copies[function] = njit(**_OPTIONS)(copy)
            for name, inner in _values_read(function).items():
                if name in cells:
                    cells[name].cell_contents = converted(inner, function)
                else:
                    scope[name] = converted(inner, function)
        return copies[function]

    return converted(law, law)  # type: ignore[no-any-return]
