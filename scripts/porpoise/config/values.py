"""The kinds of value that a config key can take. Each describes itself, for errors and docs.

The public functions make pydantic's fields, which `schema` puts into `Annotated` types, as in
`Annotated[float, positive("s", 100), means("The reaction delay")]`.
"""

import re
import unicodedata
from typing import Annotated, Generic, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema
from typing_extensions import TypedDict

T = TypeVar("T")
COLOURS = 'a name such as teal, or a code such as "#0072b2"'
_NAMES = "a diver's name, or a list of names"
# Unicode's categories of control characters, lone surrogates, and line and paragraph separators.
_NOT_IN_A_LINE = {"Cc", "Cs", "Zl", "Zp"}


def number(
    unit: str, low: float, high: float, *, ends: str = "[]", what: str = "a number"
) -> object:
    """A finite number in an interval, whose `ends` are open or closed as in "(]"."""
    opening, closing = ends[0], ends[1]
    return Field(
        ge=low if opening == "[" else None,
        gt=low if opening == "(" else None,
        le=high if closing == "]" else None,
        lt=high if closing == ")" else None,
        description=f"{what} in {opening}{low:.10g}, {high:.10g}{closing}",
        json_schema_extra={"unit": unit},
    )


def positive(unit: str, high: float) -> object:
    """A number above 0, and up to `high`."""
    return number(unit, 0, high, ends="(]")


def whole(low: int, high: int) -> object:
    """The range of a whole number, with both ends."""
    return number("", low, high, what="a whole number")


def text(longest: int) -> object:
    """The length of a text. `ONE_LINE` checks that it has no line break."""
    description = f"one line of 1 to {longest} characters"
    return Field(min_length=1, max_length=longest, description=description)


def distinct(longest: int) -> object:
    """The length of a list. `NO_REPEATS` checks that its values differ."""
    description = f"a list of 1 to {longest} different values"
    return Field(min_length=1, max_length=longest, description=description)


def means(meaning: str, **marks: Literal[True]) -> object:
    """What a key is for, in Markdown.

    The marks tell `workload` what the key's type does not:

    - `every_diver`, on a run: all divers make it, and not just one.
    - `threaded`, on a run: it is made many times, on several threads.
    - `of_onset`, on a grid: its values are delays, divided by the critical delay.
    - `alone`, on a grid: it is no side of a plane, and no run is made at its points.
    """
    return Field(title=meaning, json_schema_extra={"marks": [*marks]})


def default(value: object) -> object:
    """The value of a key that is left out. It is validated, so {} gets the defaults of its keys."""
    return Field(default=value, validate_default=True)


def _one_line(value: str) -> str:
    if any(unicodedata.category(character) in _NOT_IN_A_LINE for character in value):
        raise ValueError("it holds a line break, a tab or a control character")
    return value


def _no_repeats(values: list[T]) -> list[T]:
    if len(set(values)) < len(values):
        raise ValueError("a value is repeated")
    return values


def _name_or_names(value: object) -> str | list[str]:
    if isinstance(value, str) and value:
        return value
    if isinstance(value, list) and value and all(isinstance(name, str) for name in value):
        return _no_repeats(value)
    raise ValueError(f"it must be {_NAMES}")


def _quotient(value: object) -> object:
    """Turn a fraction such as "5/3" into its number, and leave any other value as it is."""
    if isinstance(value, str) and "/" in value:
        numerator, _, denominator = value.partition("/")
        try:
            return float(numerator) / float(denominator)
        except (ValueError, ZeroDivisionError):
            pass  # pydantic then refuses the text, as it is no number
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


def _rising(grid: "GridKeys[float]") -> "GridKeys[float]":
    """Check the ends of a grid, or of a sweep's axis."""
    if grid["start"] >= grid["stop"]:
        raise ValueError(f"start, {grid['start']:g}, must be below stop, {grid['stop']:g}")
    return grid


ONE_LINE = AfterValidator(_one_line)
NO_REPEATS = AfterValidator(_no_repeats)
_MAY_BE_FRACTION = BeforeValidator(_quotient)

Name = Annotated[str, text(48), ONE_LINE]
NameOrNames = Annotated[
    str | list[str],
    PlainValidator(_name_or_names),
    WithJsonSchema({"type": ["string", "array"], "description": _NAMES}),
]
FileName = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,47}$")]
Colour = Annotated[str, Field(description=COLOURS), AfterValidator(_as_hex)]
Duration = Annotated[float, positive("s", 1e7)]
# How long a run lasts. `workload` finds the runs of a config by this type.
Horizon = Annotated[Duration, Field(json_schema_extra={"is_horizon": True})]
DepthError = Annotated[float, number("m", -1000, 1000)]
Velocity = Annotated[float, number("m/s", -10, 10)]
Noise = Annotated[float, number("m", 0, 10)]
Frequency = Annotated[float, positive("Hz", 100)]
StepsPerDelay = Annotated[int, whole(1, 100_000)]
Order = Annotated[int, whole(4, 200)]
Seed = Annotated[int, whole(0, 2**32 - 1)]
Share = Annotated[float, number("", 0, 1, ends="[)", what="a number or fraction"), _MAY_BE_FRACTION]
ValveRate = Annotated[float, positive("m3/s", 0.1)]
PolytropicIndex = Annotated[
    float, number("", 1, 5 / 3, what="a number or fraction"), _MAY_BE_FRACTION
]


class GridKeys(TypedDict, Generic[T]):
    start: T
    stop: T
    points: Annotated[int, whole(2, 10_000)]


Grid = Annotated[GridKeys[T], AfterValidator(_rising)]
# The range of the key that an axis varies is narrower, and `sweeps` checks that.
AxisEnd = Annotated[float, number("", -1e6, 1e6, what="a number or fraction"), _MAY_BE_FRACTION]


class AxisKeys(TypedDict):
    start: Annotated[AxisEnd, means("In the unit and the range of the key that the axis varies")]
    stop: Annotated[AxisEnd, means("The last value, above `start`")]
    points: Annotated[int, whole(2, 1_000_000), means("Number of points, with both ends")]
    scale: Annotated[Literal["linear", "log"], default("linear"), means("The spacing")]


Axis = Annotated[AxisKeys, AfterValidator(_rising)]
