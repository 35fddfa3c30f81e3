"""Look up what the schema says of a key.

A key's rule is its part of the JSON Schema that pydantic makes from `schema.Config`, and has
nothing to do with Snakemake's rules. That of a delay includes `{"maximum": 100, "unit": "s"}`.
Messages, the reference in the manual and the sizing of the work all read rules, so that each range
is written only once.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from porpoise.config.axes import MAX_AXES
from porpoise.config.document import Key, value_at
from porpoise.config.schema import MAX_DIVERS, Config
from porpoise.config.values import GridKeys

# A rule's `title` is the key's meaning, and its `description` is the range in words. Beside JSON
# Schema's own words, it may have `unit`, `marks` and `is_horizon`: see values.py.
Rule = dict[str, Any]

CONFIG_ADAPTER = TypeAdapter(Config)
# In a key, these stand for any name that the user may choose.
ANY_NAME = "NAME"
ANY_AXIS = "AXIS"


@cache
def _json_schema() -> Rule:
    return CONFIG_ADAPTER.json_schema()


def rule_for(key: Key) -> Rule:
    """The rule for the value at this key."""
    rule = _json_schema()
    for part in key:
        if isinstance(part, int):  # a list
            rule = rule["items"]
        elif "properties" in rule:  # a mapping with fixed keys
            rule = rule["properties"][part]
        elif "patternProperties" in rule:  # the sweeps, whose names must match a pattern
            (rule,) = rule["patternProperties"].values()
        else:  # the divers, or a sweep's axes
            rule = rule["additionalProperties"]
        rule = _with_reference_resolved(rule)
    return rule


def _with_reference_resolved(rule: Rule) -> Rule:
    """Fill in a rule that refers to a class of the schema, as in `"$ref": "#/$defs/RunKeys"`."""
    if "$ref" not in rule:
        return rule
    own_words = dict(rule)
    class_name = own_words.pop("$ref").rpartition("/")[2]
    of_class: Rule = _json_schema()["$defs"][class_name]
    return of_class | own_words


def keys_under(key: Key) -> list[Key]:
    """The keys directly under this one. One word stands for all names that a user chooses."""
    rule = rule_for(key)
    if "properties" in rule:
        return [(*key, name) for name in rule["properties"]]
    if rule.get("type") != "object":
        return []
    placeholder = ANY_AXIS if key[-1] == "axes" else ANY_NAME
    return [(*key, placeholder)]


def mappings_under(config: dict[str, Any], key: Key) -> Iterator[Key]:
    """This key and all under it that are mappings with fixed keys.

    That leaves out the divers and the sweeps, whose names the user chooses. It also leaves out any
    section that had a fault, since the config lacks it.
    """
    if isinstance(value_at(config, key), dict) and "properties" in rule_for(key):
        yield key
        for inner in keys_under(key):
            yield from mappings_under(config, inner)


def has_keys_of(rule: Rule, kind: type) -> bool:
    """Whether a rule is for a mapping with just the keys of this class of the schema."""
    return list(rule.get("properties", ())) == list(kind.__annotations__)


def is_grid(rule: Rule) -> bool:
    """Whether a rule is for a row of values that is given by `start`, `stop` and `points`."""
    return has_keys_of(rule, GridKeys)


def name_choices(rule: Rule) -> list[str]:
    """The names from which a mapping's keys are picked, as a sweep's axes are. Most have none."""
    return list(rule.get("propertyNames", {}).get("enum", []))


def allowed(rule: Rule) -> str:
    """What a rule allows, in words that can follow "allowed:"."""
    if "properties" in rule:
        return f"the keys {', '.join(rule['properties'])}"
    if "enum" in rule:
        return f"one of {', '.join(rule['enum'])}"
    if "patternProperties" in rule:
        return "sweeps, each under a name of up to 48 ASCII letters, digits, _ and -"
    if axes := name_choices(rule):
        return f"1 to {MAX_AXES} of {', '.join(axes)}"
    if "additionalProperties" in rule:
        return f"1 to {MAX_DIVERS} divers, each under its name"
    return f"{rule['description']} {rule.get('unit', '')}".strip()
