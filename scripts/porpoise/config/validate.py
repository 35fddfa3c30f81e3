"""Check a document against the schema, and put each fault in the user's terms."""

import re
from collections.abc import Collection
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from porpoise.config.document import OWN_SECTION, Document, Key
from porpoise.config.rules import CONFIG_ADAPTER, Rule, allowed, name_choices, rule_for
from porpoise.config.schema import MAX_DIVERS, OPTIONAL_SECTIONS, Config
from porpoise.errors import did_you_mean, short_repr
from porpoise.model import LITRES_PER_CUBIC_METRE

# Pydantic ends an error's location with this if the fault is in a name, and not in its value.
_IN_THE_NAME = "[key]"
_NUMBER_WITH_COMMA = re.compile(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?")


def validate(document: Document) -> dict[str, Any]:
    """The sections and the divers that are valid. Faults in the others go into the document."""
    for section in OPTIONAL_SECTIONS:
        if not document.values.get(section):  # it is left out, or left empty
            document.values[section] = {}
    divers = document.values.get("divers")
    if isinstance(divers, dict) and not 1 <= len(divers) <= MAX_DIVERS:
        document.fault(("divers",), f"has {len(divers)} divers; allowed: 1 to {MAX_DIVERS}")
    try:
        return dict(CONFIG_ADAPTER.validate_python(document.values, extra="forbid"))
    except ValidationError as invalid:
        errors = invalid.errors()
    for error in errors:
        key = tuple(part for part in error["loc"] if part != _IN_THE_NAME)
        document.fault(key, _problem(error, key))
    return _valid_parts(document, errors)


def _valid_parts(document: Document, errors: list[ErrorDetails]) -> dict[str, Any]:
    """Validate the sections and the divers that have none of these errors.

    The checks across keys can still be made on them, so that the user sees all faults at once.
    """
    faulty: set[Key] = set()
    for error in errors:
        location = error["loc"]
        if location[0] == "divers":
            faulty.add(location[:2])  # that diver alone
        else:
            faulty.add(location[:1])  # the whole section

    values = dict(document.values)
    divers = values.get("divers")
    if isinstance(divers, dict):
        values["divers"] = {name: divers[name] for name in divers if ("divers", name) not in faulty}
    return {
        section: TypeAdapter(kind).validate_python(values[section])
        for section, kind in get_type_hints(Config, include_extras=True).items()
        if (section,) not in faulty
    }


def _problem(error: ErrorDetails, key: Key) -> str:
    """One of pydantic's errors, as the words that follow the key in our message."""
    value = error["input"]
    if error["type"] == "extra_forbidden":
        return _unknown_key(key, value)
    if error["loc"][-1] == _IN_THE_NAME:
        return _unusable_name(key)
    rule = rule_for(key)
    if error["type"] == "missing":
        return f"is missing; it needs {allowed(rule)}"
    if error["type"] == "value_error":  # from a validator of ours, which words its own reason
        return f"is {short_repr(value)}, but {error['ctx']['error']}"
    shown = "empty" if value == "" else short_repr(value)
    return f"is {shown}; allowed: {allowed(rule)}{_hint(error, rule)}"


def _unknown_key(key: Key, value: object) -> str:
    name = str(key[-1])
    if name.isdigit() and value == "":
        # YAML reads `{stop: 1,6}` as `stop: 1`, and then a key `6` with no value.
        return "is not a known key. Write decimals with a point, not a comma"
    parent = rule_for(key[:-1])
    advice = _advice(name.lower(), parent["properties"], parent)
    is_section = len(key) == 1
    if is_section:
        advice = f"Keys for your own rules go under `{OWN_SECTION}`. {advice}"
    return f"is not a known key (its value is {short_repr(value)}). {advice}"


def _unusable_name(key: Key) -> str:
    """The problem with the name of a sweep, of an axis or of a diver."""
    if key[0] == "sweeps":
        parent = rule_for(key[:-1])
        return f"is not a usable name. {_advice(str(key[-1]), name_choices(parent), parent)}"
    # A role's value is a diver's name, so its rule says what such a name may be.
    name_rule = rule_for(("roles", "baseline"))
    return f"is not a usable name; allowed: {allowed(name_rule)}"


def _advice(typed: str, names: Collection[str], parent: Rule) -> str:
    """Offer the name that was probably meant, or else say what the parent allows."""
    return did_you_mean(typed, names) or f"Allowed: {allowed(parent)}"


def _hint(error: ErrorDetails, rule: Rule) -> str:
    """A further sentence if the value looks like a common slip, or else nothing."""
    value = str(error["input"])
    if _NUMBER_WITH_COMMA.fullmatch(value.strip()):
        return ". Write decimals with a point, and no commas"
    is_no_number = error["type"].endswith("_parsing")
    if is_no_number and not value.isascii():
        return f". It contains a character that is no part of a number: {value!a}"
    is_too_large = error["type"] == "less_than_equal"
    if is_too_large and rule["unit"].startswith("m3"):
        return f". If that is in litres, write {float(value) / LITRES_PER_CUBIC_METRE:g}"
    return ""
