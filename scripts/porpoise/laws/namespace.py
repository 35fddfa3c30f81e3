"""What a law reads besides its arguments: constants, modules and helper functions.

Numba freezes such values when it compiles, and cannot call a plain helper at all. So this module
finds them, tells when they have changed, and makes copies that Numba can take. The "reader" of a
value is the function whose code names it.
"""

import dis
import sys
from collections import namedtuple
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from functools import lru_cache
from numbers import Number
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, cast

import numpy as np
from numba import njit

_KNOWN_TO_NUMBA = {"numpy", "numba", *sys.stdlib_module_names}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # a division by zero gives a value that is not finite, which is caught
    "boundscheck": True,  # a wrong index must not read other memory
    "forceinline": True,
    # Only compiled code calls these functions, and wrappers would take time to compile.
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}

# The instructions of Python's bytecode that read a global name, and an attribute.
_GLOBALS = ("LOAD_GLOBAL",)
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")


def _as_helper(value: object) -> FunctionType | None:
    """The user's plain function behind this value, if any. It may be a law, or compiled already."""
    if isinstance(value, ModuleType | np.ndarray | float | int):
        return None
    plain = getattr(value, "py_func", value)
    if isinstance(plain, FunctionType) and not _is_known_to_numba(plain.__module__):
        return plain
    return None


def _is_known_to_numba(module: str | None) -> bool:
    package = (module or "").partition(".")[0]
    return package in _KNOWN_TO_NUMBA


def _is_record(value: object) -> bool:
    """Whether this is an instance of a dataclass, whose fields `vars` gives."""
    return is_dataclass(value) and not isinstance(value, type) and hasattr(value, "__dict__")


@lru_cache(maxsize=256)
def _names_in(code: CodeType, loads: tuple[str, ...]) -> tuple[str, ...]:
    """The names that these instructions read in this code, or in code nested in it, once each."""
    names = [step.argval for step in dis.get_instructions(code) if step.opname in loads]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _names_in(constant, loads)
    return tuple(dict.fromkeys(names))


def _values_read(function: FunctionType) -> dict[str, object]:
    """What a function reads from its module and from the functions around it, by name."""
    code = function.__code__
    scope = function.__globals__
    values = {name: scope[name] for name in _names_in(code, _GLOBALS) if name in scope}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        values[name] = cell.cell_contents
    return values


def _members_read(module: ModuleType, reader: FunctionType) -> dict[str, object]:
    """The members of a user's module that the reader may use, as in ``helpers.GAIN``."""
    if _is_known_to_numba(module.__name__):
        return {}
    members = vars(module)
    attributes = _names_in(reader.__code__, _ATTRIBUTES)
    return {name: members[name] for name in attributes if name in members}


def _everything_read(law: FunctionType) -> Iterator[object]:
    """The law, and each value that it or its helpers read."""
    visited = set()
    waiting: list[tuple[object, FunctionType]] = [(law, law)]  # values, with their readers
    while waiting:
        value, reader = waiting.pop()
        helper = _as_helper(value)
        value = helper or value
        yield value
        if (id(value), id(reader)) in visited:
            continue
        visited.add((id(value), id(reader)))

        if helper:
            waiting += [(inner, helper) for inner in _values_read(helper).values()]
        elif isinstance(value, ModuleType):
            waiting += [(member, reader) for member in _members_read(value, reader).values()]
        elif isinstance(value, list | tuple) or _is_record(value):
            items = value if isinstance(value, list | tuple) else vars(value).values()
            # A table may have very many numbers, and `_frozen` covers them with the table itself.
            waiting += [(item, reader) for item in items if not isinstance(item, float)]


def functions_of(law: FunctionType) -> list[FunctionType]:
    """The law and all its helpers."""
    helpers = map(_as_helper, _everything_read(law))
    return [helper for helper in helpers if helper]


def fingerprint(law: FunctionType) -> list[object]:
    """A value that changes when the law, or any constant or helper that it reads, does."""
    return [_frozen(value) for value in _everything_read(law)]


def _frozen(value: object) -> object:
    """What a value is now, in a form that can be compared and that later edits do not reach."""
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, list | tuple):
        return [_frozen(item) for item in value]
    if _is_record(value):
        return [_frozen(item) for item in vars(value).values()]
    if isinstance(value, FunctionType):
        return value.__code__, _frozen(value.__defaults__)
    if isinstance(value, Number | str):
        return repr(value)  # under which NaN equals itself, and 1 differs from 1.0
    return id(value)


def jitted(law: FunctionType) -> Callable[..., object]:
    """A copy of the law for Numba, in whose scope each plain helper is such a copy too.

    The user's own functions and modules are left as they are.
    """
    copies: dict[FunctionType, object] = {}

    def converted(value: object, reader: FunctionType) -> object:
        """The value in a form that Numba takes as a constant."""
        if type(value) is list or type(value) is tuple:  # a named tuple is fine as it is
            return tuple(converted(item, reader) for item in value)
        if _is_record(value):  # Numba knows named tuples, but no dataclasses
            items: Any = [converted(item, reader) for item in vars(value).values()]
            return namedtuple("Record", vars(value), rename=True)(*items)
        if isinstance(value, ModuleType) and (members := _members_read(value, reader)):
            module = ModuleType(value.__name__)
            for name, member in members.items():
                vars(module)[name] = converted(member, reader)
            return module
        helper = _as_helper(value)
        return copy_of(helper) if helper else value

    def copy_of(function: FunctionType) -> object:
        if function in copies:
            return copies[function]
        # The copy is registered before its scope is filled, since a helper may call itself.
        scope: dict[str, object] = {"__name__": function.__module__}
        cells = {name: CellType() for name in function.__code__.co_freevars}
        copy = FunctionType(
            function.__code__, scope, argdefs=function.__defaults__, closure=tuple(cells.values())
        )
        copy.__kwdefaults__ = function.__kwdefaults__
        copies[function] = njit(**_OPTIONS)(copy)
        for name, value in _values_read(function).items():
            if name in cells:
                cells[name].cell_contents = converted(value, function)
            else:
                scope[name] = converted(value, function)
        return copies[function]

    return cast(Callable[..., object], converted(law, law))
