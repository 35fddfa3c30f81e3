"""Trace what is wrong with a law to the user's line, and say it in a few words."""

import dis
import linecache
import re
import sys
import traceback
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from pathlib import Path
from types import FrameType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from porpoise.errors import InputError, PorpoiseError
from porpoise.kernel.history import History
from porpoise.laws.namespace import functions_of
from porpoise.laws.parameters import PlainParameters

LONGEST_VALUE = 60  # characters that a message shows of what a law has returned
LONGEST_CAUSE = 200  # and of Numba's explanation

# The parts of a message of Numba's.
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_PLACE = re.compile(
    r'^File "(?P<quoted_file>.+)", line (?P<quoted_line>\d+)'  # File "law.py", line 3
    r"|(?: at| from) (?P<file>.+) \((?P<line>\d+)[:\d]*\)",  # at law.py (3)
    re.MULTILINE,
)
_START_OF_DETAIL = re.compile(r" of type Record| found for signature|: Cannot|\. Raised")
# As in Function(<built-in function sin>), of which only "sin" is of use.
_FUNCTION_TYPE = re.compile(r"Function\(<[\w -]*?(?P<name>[\w.]+)( at 0x\w+)?'?>\)")


class Place(NamedTuple):
    """A line of a user's code."""

    file: str
    line: int


def definition_of(law: FunctionType) -> Place:
    return Place(law.__code__.co_filename, law.__code__.co_firstlineno)


def error_at(place: Place, cause: str) -> InputError:
    """An error that names the place and the cause, and quotes the line."""
    message = f"{place.file}:{place.line}: {cause}"
    source = linecache.getline(place.file, place.line).strip()
    if source:
        message += f"\n    {source}"
    return InputError(message)


def raised_in(
    files: Collection[str], error: BaseException, otherwise: Place, detail: str = ""
) -> InputError:
    """The error, placed at the innermost line of these files that led to it."""
    place = otherwise
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename in files:
            place = Place(frame.filename, frame.lineno or 1)
    cause = str(error) if isinstance(error, PorpoiseError) else f"{type(error).__name__}: {error}"
    return error_at(place, cause + detail)


def fault_of(law: FunctionType, history: History, p: PlainParameters, compiled: str) -> InputError:
    """Call the law as plain Python, and name its fault at this moment with the line.

    `compiled` says what the compiled law has done instead, if anything.
    """
    time = history.clock.time
    when = f"at t = {round(time, 6):g} s"
    if compiled:
        when += f", where the compiled law {compiled}"

    # A wrong value raises no error, so the law is traced to learn from which line it returns.
    place = definition_of(law)

    def note_line(frame: FrameType, *_: object) -> Any:
        nonlocal place
        if frame.f_code is law.__code__:
            place = place._replace(line=frame.f_lineno)
        return note_line

    usual_tracer = sys.gettrace()
    try:
        sys.settrace(note_line)
        try:
            result = law(time, history.seen, p)
        finally:
            sys.settrace(usual_tracer)
    except Exception as error:
        return raised_in(_files_of(law), error, place, f" ({when})")
    return error_at(place, _what_is_wrong(result, len(history.zeros), when))


def _what_is_wrong(result: object, states: int, when: str) -> str:
    """Say what a law has returned: the wrong kind of thing, or else the numbers themselves."""
    values = listed(result)
    if not all(isinstance(value, Real | np.bool_) for value in values):
        got = repr(result)[:LONGEST_VALUE]
    elif len(values) != 1 + states:
        got = "1 value" if len(values) == 1 else f"{len(values)} values"
    else:
        return f"in Python the law returns {in_words(values)} {when}"
    due = f"{1 + states} values: the gas, then each state's rate" if states else "the gas alone"
    return f"the law returns {got}; with states={states} it returns {due}"


def listed(result: Any) -> Sequence[Any]:
    """What a law has returned, which may be anything, as a sequence."""
    if isinstance(result, tuple | list):
        return result
    if isinstance(result, np.ndarray) and result.ndim:
        return list(result)
    return (result,)


def in_words(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.9g}" for value in values).replace("nan", "NaN")


def not_compiled(law: FunctionType, error: Exception) -> InputError:
    """A short error at the user's line, in place of Numba's message of dozens of lines."""
    if isinstance(error, KeyError):  # which is all that Numba says of a name that `p` lacks
        name = error.args[0]
        return error_at(_first_reader(law, name), f"p has no parameter {name}")
    message = _COLOUR_CODE.sub("", str(error))
    cause = f"Numba cannot compile this line of the law: {_cause_in(message)}"
    return error_at(_place_in(message, law), cause)


def _place_in(message: str, law: FunctionType) -> Place:
    """The first line of the user's that Numba names. It may shorten paths, so names are matched."""
    files = {Path(file).name: file for file in _files_of(law)}
    for found in _PLACE.finditer(message):
        name = Path(found["quoted_file"] or found["file"]).name
        if name in files:
            return Place(files[name], int(found["quoted_line"] or found["line"]))
    return definition_of(law)


def _cause_in(message: str) -> str:
    """The first line of Numba's message that says anything, without its details."""
    lines = [line.strip() for line in message.splitlines()]
    causes = [line for line in lines if line and not line.startswith("Failed in nopython")]
    cause = _START_OF_DETAIL.split(causes[0])[0]
    return _FUNCTION_TYPE.sub(r"\g<name>", cause)[:LONGEST_CAUSE]


def _first_reader(law: FunctionType, attribute: str) -> Place:
    """The first line, in the law or a helper, that reads an attribute of this name."""
    for function in functions_of(law):
        for instruction in dis.get_instructions(function):
            position = instruction.positions
            if instruction.argval == attribute and position and position.lineno:
                return Place(function.__code__.co_filename, position.lineno)
    return definition_of(law)


def _files_of(law: FunctionType) -> set[str]:
    return {function.__code__.co_filename for function in functions_of(law)}
