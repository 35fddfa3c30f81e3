"""How two versions of nested values differ, in words."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from porpoise.errors import short_repr

ABSENT = object()
MOST_LISTED = 3
LONGEST_VALUE = 40


def changed_values(old: Any, new: Any, key: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each key that differs, with both values. A new order of keys is one change, of two lists."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        if old is ABSENT or new is ABSENT or json.dumps(old) != json.dumps(new):
            yield key, old, new
        return
    for name in new | old:
        inner = f"{key}.{name}" if key else name
        yield from changed_values(old.get(name, ABSENT), new.get(name, ABSENT), inner)
    before, after = [name for name in old if name in new], [name for name in new if name in old]
    if before != after:
        yield f"the order of {key or 'the sections'}", before, after


def differences(old: Any, new: Any, key: str = "") -> Iterator[str]:
    for name, before, after in changed_values(old, new, key):
        if before is ABSENT or after is ABSENT:
            yield f"{name} is {'new' if before is ABSENT else 'gone'}"
        else:
            was, now = (short_repr(value, LONGEST_VALUE) for value in (before, after))
            yield f"{name} was {was}, is {now}"


def in_a_line(changes: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(changes))
    rest = len(distinct) - MOST_LISTED
    return "; ".join(distinct[:MOST_LISTED] + [f"and {rest} more"] * (rest > 0))
