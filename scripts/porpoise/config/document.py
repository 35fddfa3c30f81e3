"""The config before it is validated: nested dicts of text, with the file and line of every key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

# The path to a value, such as ("divers", "D1", "delay"). A number is a place in a list.
Key = tuple[str | int, ...]
TOP: Key = ()  # the key of the whole config
# What a check yields: each key at fault, and words that follow it, such as "is 0; allowed: ...".
Faults = Iterator[tuple[Key, str]]

OWN_SECTION = "study"  # for the keys of a study's own rules, which have no schema
START_KEYS = ("initial_error", "initial_depth")  # a run has one of these


def dotted(key: Key) -> str:
    """A key as messages write it, such as `sensitivity.parameters[2]`."""
    parts = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in key]
    return "".join(parts).removeprefix(".")


@dataclass
class Document:
    """One file of the config, or several laid over each other, and the faults found so far."""

    values: dict[str, Any] = field(default_factory=dict)
    origins: dict[Key, str] = field(default_factory=dict)  # such as "config/divers.yaml:14"
    faults: list[str] = field(default_factory=list)  # each a whole line for the user

    def fault(self, key: Key, problem: str) -> None:
        """Record a problem. A key that is in no file is placed at its nearest parent that is."""
        placed = key
        while placed and placed not in self.origins:
            placed = placed[:-1]
        self.faults.append(f"{self.origins[placed]}: {dotted(key)} {problem}")

    def update(self, other: "Document") -> None:
        """Lay another document over this one, leaving alone what it does not mention."""
        self._drop_starts_replaced_by(other)
        overlay(self.values, other.values)
        self.faults += other.faults
        for key, origin in other.origins.items():
            if isinstance(value_at(other.values, key), Mapping):
                # A mapping keeps its first origin, which is where its missing keys belong.
                self.origins.setdefault(key, origin)
            else:
                self.origins[key] = origin

    def _drop_starts_replaced_by(self, other: "Document") -> None:
        """Forget the start of each run for which the other document has the other kind."""
        for key in other.origins:
            if key and key[-1] in START_KEYS and key[0] != OWN_SECTION:
                run = value_at(self.values, key[:-1])
                if isinstance(run, dict):
                    (replaced,) = set(START_KEYS) - {key[-1]}
                    run.pop(replaced, None)


def overlay(base: dict[str, Any], new: Mapping[str, Any]) -> None:
    """Change `base` in place. Mappings are merged key by key, and any other value is replaced."""
    for name, value in new.items():
        if isinstance(value, Mapping) and isinstance(base.get(name), dict):
            overlay(base[name], value)
        else:
            base[name] = value


def value_at(values: Mapping[str, object], key: Key) -> Any:
    """The value of nested dicts at this key, or None if there is none."""
    found: object = values
    for part in key:
        if not isinstance(found, Mapping):
            return None
        found = found.get(part)
    return found
