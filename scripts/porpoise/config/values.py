"""The kinds of value that a config key can take. Each describes itself, for errors and docs."""

import re
import unicodedata
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field
from typing_extensions import TypedDict

T = TypeVar("T")
COLOURS = 'a name such as teal, or a code such as "#0072b2"'


def number(unit: str, low: float, high: float, *, ends: str = "[]", what: str = "a number") -> Any:
    """A finite number in an interval, whose `ends` are open or closed as in "(]"."""
    bounds: dict[str, Any] = {
        "ge" if ends[0] == "[" else "gt": low,
        "le" if ends[1] == "]" else "lt": high,
    }
    description = f"{what} in {ends[0]}{low:.10g}, {high:.10g}{ends[1]}"
    return Field(**bounds, description=description, json_schema_extra={"unit": unit})


def positive(unit: str, high: float) -> Any:
    return number(unit, 0, high, ends="(]")


def whole(low: int, high: int) -> Any:
    return number("", low, high, what="a whole number")


def text(longest: int) -> Any:
    description = f"one line of 1 to {longest} characters"
    return Field(min_length=1, max_length=longest, description=description)


def distinct(longest: int) -> Any:
    description = f"a list of 1 to {longest} different values"
    return Field(min_length=1, max_length=longest, description=description)


def means(meaning: str, **marks: Literal[True]) -> Any:
    """What a key is for, in Markdown. The marks tell `workload` what its type does not:

    on a run, `every_diver` if not just one makes it, and `threaded` if its runs share threads;
    on a grid, `of_onset` if it is of delays over the critical one, and `alone` if it spans neither
    a plane nor runs.
    """
    return Field(title=meaning, json_schema_extra={"marks": [*marks]})


def default(value: object) -> Any:
    return Field(default=value, validate_default=True)


def _one_line(value: str) -> str:
    if any(unicodedata.category(character) in {"Cc", "Cs", "Zl", "Zp"} for character in value):
        raise ValueError("it holds a line break, a tab or a control character")
    return value


def _no_repeats(values: list[T]) -> list[T]:
    if len(set(values)) < len(values):
        raise ValueError("a value is repeated")
    return values


def _quotient(value: object) -> object:
    if isinstance(value, str) and "/" in value:
        numerator, _, denominator = value.partition("/")
        try:
            return float(numerator) / float(denominator)
        except (ValueError, ZeroDivisionError):
            pass  # then refused as not a number
    return value


def _as_hex(colour: str) -> str:
    """Turn any colour that Matplotlib knows into the form #rrggbb."""
    from matplotlib.colors import to_hex, to_rgba  # slow to load, and most configs need none

    if not colour:
        raise ValueError('a colour is needed. YAML takes # for a comment, so write "#0072b2"')
    if re.fullmatch("[0-9a-fA-F]{6}", colour):
        colour = f"#{colour}"
    try:
        opacity = to_rgba(colour)[-1]
    except ValueError:
        raise ValueError(f"that is no colour; allowed: {COLOURS}") from None
    if opacity < 1:
        raise ValueError("a diver's colour must be opaque")
    return to_hex(colour)


def _rising(grid: Any) -> Any:
    if grid["start"] >= grid["stop"]:
        raise ValueError(f"start, {grid['start']:g}, must be below stop, {grid['stop']:g}")
    return grid


ONE_LINE = AfterValidator(_one_line)
NO_REPEATS = AfterValidator(_no_repeats)

Name = Annotated[str, text(48), ONE_LINE]
FileName = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,47}$")]
Colour = Annotated[str, Field(description=COLOURS), AfterValidator(_as_hex)]
Duration = Annotated[float, positive("s", 1e7)]
Horizon = Annotated[Duration, Field(json_schema_extra={"is_horizon": True})]  # how long a run lasts
DepthError = Annotated[float, number("m", -1000, 1000)]
Velocity = Annotated[float, number("m/s", -10, 10)]
Noise = Annotated[float, number("m", 0, 10)]
Frequency = Annotated[float, positive("Hz", 100)]
StepsPerDelay = Annotated[int, whole(1, 100_000)]
Order = Annotated[int, whole(4, 200)]
Seed = Annotated[int, whole(0, 2**32 - 1)]
Share = Annotated[
    float, number("", 0, 1, ends="[)", what="a number or fraction"), BeforeValidator(_quotient)
]
ValveRate = Annotated[float, positive("m3/s", 0.1)]
PolytropicIndex = Annotated[
    float, number("", 1, 5 / 3, what="a number or fraction"), BeforeValidator(_quotient)
]


class GridKeys(TypedDict, Generic[T]):
    start: T
    stop: T
    points: Annotated[int, whole(2, 10_000)]


Grid = Annotated[GridKeys[T], AfterValidator(_rising)]
AxisEnd = Annotated[
    float, number("", -1e6, 1e6, what="a number or fraction"), BeforeValidator(_quotient)
]


class AxisKeys(TypedDict):
    start: Annotated[AxisEnd, means("In the unit and the range of the key that the axis varies")]
    stop: Annotated[AxisEnd, means("The last value, above `start`")]
    points: Annotated[int, whole(2, 1_000_000), means("Number of points, with both ends")]
    scale: Annotated[Literal["linear", "log"], default("linear"), means("The spacing")]


Axis = Annotated[AxisKeys, AfterValidator(_rising)]
