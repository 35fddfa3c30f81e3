"""How two versions of nested values, such as two configs, differ."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from porpoise.errors import short_repr

ABSENT = object()  # stands for the value of a key that one version lacks
MOST_LISTED = 3  # changes in one line
LONGEST_VALUE = 40  # characters; a longer value is cut short in a message


class Change(NamedTuple):
    path: tuple[str, ...]  # the keys that lead to the value
    old: object
    new: object
    is_of_order: bool = False  # if so, `old` and `new` are the keys of a dictionary

    @property
    def subject(self) -> str:
        """What has changed, such as divers.D1.delay."""
        key = ".".join(self.path)
        return f"the order of {key or 'the sections'}" if self.is_of_order else key


def changed_values(old: object, new: object, path: tuple[str, ...] = ()) -> Iterator[Change]:
    """Yield each value that differs, looking inside dictionaries to any depth.

    `path` leads to `old` and `new` themselves. If a dictionary's keys have a new order, that is one
    more change.
    """
    if not (isinstance(old, dict) and isinstance(new, dict)):
        # As JSON, NaN equals itself, and a tuple equals the list that a saved copy has for it.
        if old is ABSENT or new is ABSENT or json.dumps(old) != json.dumps(new):
            yield Change(path, old, new)
        return

    for name in new | old:
        yield from changed_values(old.get(name, ABSENT), new.get(name, ABSENT), (*path, str(name)))

    old_order = [name for name in old if name in new]
    new_order = [name for name in new if name in old]
    if old_order != new_order:
        yield Change(path, old_order, new_order, is_of_order=True)


def differences(old: object, new: object, *path: str) -> Iterator[str]:
    """Yield each change in words, such as "divers.D1.delay was 2.0, is 4.0"."""
    for change in changed_values(old, new, path):
        if change.old is ABSENT:
            yield f"{change.subject} is new"
        elif change.new is ABSENT:
            yield f"{change.subject} is gone"
        else:
            was = short_repr(change.old, LONGEST_VALUE)
            now = short_repr(change.new, LONGEST_VALUE)
            yield f"{change.subject} was {was}, is {now}"


def in_a_line(changes: Iterable[str]) -> str:
    """Join the first few distinct changes, and count the rest. With none, the line is empty."""
    distinct = list(dict.fromkeys(changes))
    listed = distinct[:MOST_LISTED]
    if len(distinct) > MOST_LISTED:
        listed.append(f"and {len(distinct) - MOST_LISTED} more")
    return "; ".join(listed)
