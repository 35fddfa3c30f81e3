"""How a config differs from the paper's, in words and with units."""

from collections.abc import Container
from typing import Any

from porpoise.config.differences import ABSENT, Change, changed_values
from porpoise.config.published import published_like
from porpoise.config.rules import rule_for
from porpoise.config.slices import LOOK_KEYS
from porpoise.config.sweeps import rule_of_axis

Edits = dict[str, str]  # such as {"divers.D1.delay": "was 2.0 s, is 3.6 s"}


def edits(config: dict[str, Any]) -> Edits:
    """Return every edit. A new diver or sweep is one edit."""
    return {change.subject: _in_words(change) for change in _changes(config)}


def edits_of_numbers(config: dict[str, Any], sections: Container[str]) -> Edits:
    """Return the edits in these sections, but not those to a diver's label or colour."""
    return {
        change.subject: _in_words(change)
        for change in _changes(config)
        if change.path[0] in sections and not _is_of_looks(change)
    }


def _changes(config: dict[str, Any]) -> list[Change]:
    papers = published_like(config)
    ours = {section: config[section] for section in papers}  # without a study's own section
    return list(changed_values(papers, ours))


def _is_of_looks(change: Change) -> bool:
    match change.path:
        case "divers", _, key:
            return key in LOOK_KEYS
    return False


def _in_words(change: Change) -> str:
    if change.new is ABSENT:
        return "is gone"
    if isinstance(change.new, dict):
        if change.path[0] != "divers":
            return "is new"
        depth, delay = change.new["target_depth"], change.new["delay"]
        return f"is a new diver, at {depth} m and with a delay of {delay} s"

    unit = _unit_of(change.path)
    was = "not set" if change.old is ABSENT else _with_unit(change.old, unit)
    return f"was {was}, is {_with_unit(change.new, unit)}"


def _unit_of(path: tuple[str, ...]) -> str:
    match path:
        case "sweeps", _, "axes", axis, "start" | "stop":
            rule = rule_of_axis(axis)
        case _:
            rule = rule_for(path)
    return str(rule.get("items", rule).get("unit", ""))


def _with_unit(value: object, unit: str) -> str:
    text = f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)
    return f"{text} {unit}" if unit else text
