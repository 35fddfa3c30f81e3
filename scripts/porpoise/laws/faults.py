"""Trace what is wrong with a law to the user's line, and say it in a few words."""

import dis
import linecache
import re
import sys
import traceback
from collections.abc import Collection, Iterable
from numbers import Real
from pathlib import Path
from types import FrameType, FunctionType
from typing import Any

import numpy as np

from porpoise.errors import InputError, PorpoiseError
from porpoise.kernel.history import TIME, History
from porpoise.laws.namespace import as_helper, everything_read
from porpoise.laws.parameters import Parameters

Place = tuple[str, int]  # a file and a line


def error_at(place: Place, cause: str) -> InputError:
    source = linecache.getline(*place).strip()
    return InputError(f"{place[0]}:{place[1]}: {cause}" + (f"\n    {source}" if source else ""))


def raised_in(
    files: Collection[str], error: BaseException, otherwise: Place, detail: str = ""
) -> InputError:
    """The error, placed at the innermost line of these files that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno or 1) for frame in frames if frame.filename in files]
    cause = str(error) if isinstance(error, PorpoiseError) else f"{type(error).__name__}: {error}"
    return error_at(places[-1] if places else otherwise, cause + detail)


def fault_of(law: FunctionType, history: History, p: Parameters, compiled: str) -> InputError:
    """Call the law as plain Python, and name its fault at this moment with the line.

    `compiled` says what the compiled law has done instead, if anything.
    """
    (file, line), when = definition_of(law), f"at t = {round(history.clock[TIME], 6):g} s"
    when += f", where the compiled law {compiled}" if compiled else ""

    def note_line(frame: FrameType, *_: Any) -> Any:
        nonlocal line
        line = frame.f_lineno if frame.f_code is law.__code__ else line
        return note_line

    before = sys.gettrace()
    sys.settrace(note_line)
    try:
        result = law(history.clock[TIME], history.seen, p)
    except Exception as error:
        sys.settrace(before)
        return raised_in(_files_of(law), error, (file, line), f" ({when})")
    finally:
        sys.settrace(before)

    values, states = listed(result), len(history.zeros)
    numbers = all(isinstance(value, Real | np.bool_) for value in values)
    if not numbers or len(values) != 1 + states:
        got = f"{len(values)} value{'s' * (len(values) != 1)}" if numbers else repr(result)[:60]
        due = f"{1 + states} values: the gas, then each state's rate" if states else "the gas alone"
        cause = f"the law returns {got}; with states={states} it returns {due}"
    else:
        cause = f"in Python the law returns {in_words(values)} {when}"
    return error_at((file, line), cause)


def listed(result: Any) -> Any:
    """What a law has returned, as a sequence."""
    is_array = isinstance(result, np.ndarray) and result.ndim
    return result if is_array or isinstance(result, tuple | list) else (result,)


def in_words(values: Iterable[Any]) -> str:
    return ", ".join(f"{value:.9g}" for value in values).replace("nan", "NaN")


def not_compiled(law: FunctionType, error: Exception) -> InputError:
    """Numba's message has dozens of lines. The first that names the user's file is the cause."""
    if isinstance(error, KeyError):  # which is all that Numba says of a name that `p` lacks
        return error_at(_first_reader(law, error.args[0]), f"p has no parameter {error.args[0]}")
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    files = {Path(file).name: file for file in _files_of(law)}
    found = re.findall(r'(?m)^File "(.+)", line (\d+)|(?: at| from) (.+) \((\d+)[:\d]*\)', text)
    named = [(Path(a or c).name, int(b or d)) for a, b, c, d in found]
    place = next(((files[name], line) for name, line in named if name in files), definition_of(law))
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    causes = [line for line in lines if not line.startswith("Failed in nopython")]
    cause = re.split(r" of type Record| found for signature|: Cannot|\. Raised", causes[0])[0]
    cause = re.sub(r"Function\(<[\w -]*?([\w.]+)( at 0x\w+)?'?>\)", r"\1", cause)
    return error_at(place, f"Numba cannot compile this line of the law: {cause[:200]}")


def _first_reader(law: FunctionType, attribute: str) -> Place:
    for helper in filter(as_helper, everything_read(law)):
        for step in dis.get_instructions(helper):
            if step.argval == attribute and step.positions and step.positions.lineno:
                return helper.__code__.co_filename, step.positions.lineno
    return definition_of(law)


def definition_of(law: FunctionType) -> Place:
    return law.__code__.co_filename, law.__code__.co_firstlineno


def _files_of(law: FunctionType) -> set[str]:
    return {value.__code__.co_filename for value in everything_read(law) if as_helper(value)}
