"""Check a document against the schema, and put each fault in the user's terms."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from porpoise.config.document import OWN_SECTION, Document, Key
from porpoise.config.schema import MAX_DIVERS, OPTIONAL_SECTIONS, Config
from porpoise.config.values import GridKeys
from porpoise.errors import short_repr
from porpoise.model import LITRES_PER_CUBIC_METRE
from porpoise.validation.spelling import did_you_mean

_CONFIG = TypeAdapter(Config)


def validate(document: Document) -> dict[str, Any]:
    """The sections and the divers that are valid. Faults in the others go into the document."""
    for section in OPTIONAL_SECTIONS:
        document.values[section] = document.values.get(section) or {}  # it may be left empty
    divers = document.values.get("divers")
    if isinstance(divers, dict) and not 1 <= len(divers) <= MAX_DIVERS:
        document.fault(("divers",), f"has {len(divers)} divers; allowed: 1 to {MAX_DIVERS}")
    try:
        return dict(_CONFIG.validate_python(document.values, extra="forbid"))
    except ValidationError as invalid:
        errors = invalid.errors()
    for error in errors:
        key = tuple(part for part in error["loc"] if part != "[key]")
        document.fault(key, _problem(error, key))

    # The checks across keys can still be made on the rest, so that all faults show at once.
    faulty = {error["loc"][: 2 if error["loc"][0] == "divers" else 1] for error in errors}
    rest = dict(document.values)
    if isinstance(divers, dict):
        rest["divers"] = {name: divers[name] for name in divers if ("divers", name) not in faulty}
    return {
        section: TypeAdapter(kind).validate_python(rest[section])
        for section, kind in get_type_hints(Config, include_extras=True).items()
        if (section,) not in faulty
    }


@cache
def _json_schema() -> dict[str, Any]:
    return _CONFIG.json_schema()


def rule_for(key: Key) -> dict[str, Any]:
    """The JSON schema of the value at this key."""
    rule = _json_schema()
    for part in key:
        if isinstance(part, int):
            rule = rule["items"]
        elif "properties" in rule:
            rule = rule["properties"][part]
        elif "patternProperties" in rule:
            (rule,) = rule["patternProperties"].values()
        else:
            rule = rule["additionalProperties"]
        if "$ref" in rule:
            named = _json_schema()["$defs"][rule["$ref"].rpartition("/")[2]]
            rule = named | {word: rule[word] for word in rule if word != "$ref"}
    return rule


def keys_under(key: Key) -> list[Key]:
    """The keys directly under this one. One word stands for all names that a user chooses."""
    rule = rule_for(key)
    if "properties" in rule:
        return [(*key, name) for name in rule["properties"]]
    return [(*key, "AXIS" if key[-1] == "axes" else "NAME")] * (rule.get("type") == "object")


def is_grid(rule: dict[str, Any]) -> bool:
    return list(rule.get("properties", ())) == list(GridKeys.__annotations__)


def allowed(rule: dict[str, Any]) -> str:
    if "properties" in rule:
        return f"the keys {', '.join(rule['properties'])}"
    if "enum" in rule:
        return f"one of {', '.join(rule['enum'])}"
    if "patternProperties" in rule:
        return "sweeps, each under a name of up to 48 ASCII letters, digits, _ and -"
    if names := rule.get("propertyNames", {}).get("enum"):
        return f"1 to 4 of {', '.join(names)}"
    if "additionalProperties" in rule:
        return f"1 to {MAX_DIVERS} divers, each under its name"
    return f"{rule['description']} {rule.get('unit', '')}".strip()


def _problem(error: ErrorDetails, key: Key) -> str:
    value = error["input"]
    if error["type"] == "extra_forbidden":
        parent = rule_for(key[:-1])
        if str(key[-1]).isdigit() and value == "":
            return "is not a known key. Write decimals with a point, not a comma"
        advice = _advice(str(key[-1]).lower(), parent["properties"], parent)
        if len(key) == 1:
            advice = f"Keys for your own rules go under `{OWN_SECTION}`. {advice}"
        return f"is not a known key (its value is {short_repr(value)}). {advice}"
    if error["loc"][-1] == "[key]" and key[0] == "sweeps":
        parent = rule_for(key[:-1])
        names = parent.get("propertyNames", {}).get("enum", [])
        return f"is not a usable name. {_advice(str(key[-1]), names, parent)}"
    if error["loc"][-1] == "[key]":
        return f"is not a usable name; allowed: {allowed(rule_for(('roles', 'baseline')))}"
    rule = rule_for(key)
    if error["type"] == "missing":
        return f"is missing; it needs {allowed(rule)}"
    if error["type"] == "value_error":
        return f"is {short_repr(value)}, but {error['ctx']['error']}"
    shown = "empty" if value == "" else short_repr(value)
    return f"is {shown}; allowed: {allowed(rule)}{_hint(error, rule)}"


def _advice(typed: str, names: Collection[str], parent: dict[str, Any]) -> str:
    return did_you_mean(typed, names) or f"Allowed: {allowed(parent)}"


def _hint(error: ErrorDetails, rule: dict[str, Any]) -> str:
    value = str(error["input"])
    if re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", value.strip()):
        return ". Write decimals with a point, and no commas"
    if error["type"].endswith("_parsing") and not value.isascii():
        return f". It contains a character that is no part of a number: {value!a}"
    if error["type"] == "less_than_equal" and rule["unit"].startswith("m3"):
        return f". If that is in litres, write {float(value) / LITRES_PER_CUBIC_METRE:g}"
    return ""
