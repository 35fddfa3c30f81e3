"""The schema for people and for editors: the tables of docs/config.md, and config/schema.json."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from porpoise.config.document import OWN_SECTION, Key
from porpoise.config.schema import RunKeys
from porpoise.config.validate import allowed, is_grid, keys_under, rule_for

MARK = "<!-- docs/refresh writes the rest from scripts/porpoise/config/schema.py. -->\n"
_HEAD = "| key | unit | allowed | meaning |\n| --- | --- | --- | --- |\n"
_BOUNDS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "enum", "default")
_FRACTION = r"^\s*[-+0-9.eE]+\s*(/\s*[-+0-9.eE]+\s*)?$"


def with_reference(page: str) -> str:
    """The page, with all that follows its mark written anew."""
    run = ("bifurcation", "run")
    parts = [_HEAD + "".join(_row(key, len(run)) for key in keys_under(run))]
    for section in keys_under(()):
        parts.append(f"### {section[0]}\n")
        if "marks" in rule_for(section):
            parts.append(textwrap.fill(f"{rule_for(section)['title']}.", 100) + "\n")
        parts.append(_HEAD + "".join(map(_row, _documented(section))))
    return page.partition(MARK)[0] + "\n".join([MARK, *parts])


def _documented(key: Key) -> Iterator[Key]:
    rule = rule_for(key)
    if is_grid(rule) or _is_run(rule) or not keys_under(key):
        yield key
    else:
        for inner in keys_under(key):
            yield from _documented(inner)


def _is_run(rule: dict[str, Any]) -> bool:
    return list(rule.get("properties", ())) == list(RunKeys.__annotations__)


def _row(key: Key, skipped: int = 0) -> str:
    cells = [f"`{'.'.join(map(str, key[skipped:]))}`", *_unit_and_range(key), _meaning(key)]
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells) + "\n"


def _unit_and_range(key: Key) -> tuple[str, str]:
    rule = rule_for(key)
    if _is_run(rule):
        return "", "run"
    if is_grid(rule):
        unit, ends = _unit_and_range((*key, "start"))
        return unit, f"grid: {ends}"
    if "items" in rule:
        item = rule_for((*key, 0))
        each = item.get("description", "a diver's numeric keys")
        return item.get("unit", ""), f"{rule['description']}: {each}"
    return rule.get("unit", ""), rule.get("description") or allowed(rule)


def _meaning(key: Key) -> str:
    rule = rule_for(key)
    meaning = rule["title"] if "marks" in rule else ""  # else the title is pydantic's own
    return meaning + (f". Default {rule['default']}" if rule.get("default", {}) != {} else "")


def editor_schema() -> str:
    """JSON Schema for any one file or layer, so no key is required."""
    schema = _for_editors(())
    schema["properties"][OWN_SECTION] = {"description": "Keys for your own rules. Not checked."}
    return a_key_to_a_line({"$schema": "http://json-schema.org/draft-07/schema#"} | schema) + "\n"


def a_key_to_a_line(value: Any, indent: str = "\n") -> str:
    """JSON with readable diffs: neither one long line, nor a line for each bracket."""
    if not (isinstance(value, dict) and any(isinstance(part, dict) for part in value.values())):
        return json.dumps(value, ensure_ascii=False)
    lines = (f'{indent} "{name}": {a_key_to_a_line(value[name], indent + " ")}' for name in value)
    return "{" + ",".join(lines) + indent + "}"


def _for_editors(key: Key) -> dict[str, Any]:
    rule, inner = rule_for(key), keys_under(key)
    words = [re.sub(r"\[(.*?)\]\(.*?\)", r"\1", _meaning(key))]
    schema = {word: rule[word] for word in _BOUNDS if rule.get(word, {}) != {}}
    if inner:
        names = rule.get("propertyNames", {}).get("enum")
        chosen = "properties" not in rule and not names  # by the user
        known = [] if chosen else [(*key, name) for name in names] if names else inner
        schema |= {
            "type": ["object", "null"],
            "properties": {child[-1]: _for_editors(child) for child in known} | {"<<": {}},
            "additionalProperties": chosen and _for_editors(inner[0]),
        }
    elif "items" in rule:
        schema |= {"type": "array", "items": _for_editors((*key, 0))}
    elif rule["type"] != "string":
        schema |= {"type": [rule["type"], "string"], "pattern": _FRACTION}
    if not inner:
        words.append(f"Allowed: {allowed(rule)}")
    description = ". ".join(filter(None, words))
    return ({"description": f"{description}."} if description else {}) | schema
