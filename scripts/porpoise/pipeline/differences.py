"""How two versions of nested values differ, in words."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

MOST_LISTED = 3
LONGEST_VALUE = 40


def differences(old: Any, new: Any, key: str = "") -> Iterator[str]:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        if json.dumps(old) != json.dumps(new):
            yield f"{key} was {_shown(old)}, is {_shown(new)}"
        return
    for name in new | old:
        inner = f"{key}.{name}" if key else name
        if name in old and name in new:
            yield from differences(old[name], new[name], inner)
        else:
            yield f"{inner} is {'new' if name in new else 'gone'}"
    if [name for name in old if name in new] != [name for name in new if name in old]:
        yield f"the order of {key or 'the sections'} has changed"


def in_a_line(changes: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(changes))
    rest = len(distinct) - MOST_LISTED
    return "; ".join(distinct[:MOST_LISTED] + [f"and {rest} more"] * (rest > 0))


def _shown(value: object) -> str:
    shown = repr(value)
    return shown if len(shown) <= LONGEST_VALUE else f"{shown[: LONGEST_VALUE - 3]}..."
