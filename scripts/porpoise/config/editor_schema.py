"""The schema for editors, which is config/schema.json.

A "rule" here is what the schema says of one key, as a dict in the words of JSON Schema.
"""

import json
import re

from porpoise.config.document import OWN_SECTION, TOP, Key
from porpoise.config.parsing import MERGE_KEY
from porpoise.config.rules import Rule, allowed, keys_under, name_choices, rule_for

_MARKDOWN_LINK = re.compile(r"\[(.*?)\]\(.*?\)")

# The words of a rule that an editor is given as they are.
_COPIED_WORDS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "enum", "default")
# Text that stands for a number. An editor's YAML takes both `1e-3` and `5/3` for text.
_NUMBER_AS_TEXT = r"^\s*[-+0-9.eE]+\s*(/\s*[-+0-9.eE]+\s*)?$"


def meaning_of(key: Key) -> str:
    """What a key is for, and its default, in Markdown."""
    rule = rule_for(key)
    meaning = rule["title"] if has_meaning(rule) else ""
    if _has_stated(rule, "default"):
        meaning += f". Default {rule['default']}"
    return meaning


def has_meaning(rule: Rule) -> bool:
    """Whether the schema says what the key is for. If not, pydantic has made up a title."""
    return "marks" in rule  # `values.means` sets both the title and the marks


def _has_stated(rule: Rule, word: str) -> bool:
    """Whether a rule has this word. A default of {} only lets a mapping be left out."""
    return word in rule and rule[word] != {}


def editor_schema() -> str:
    """JSON Schema for any one file or layer, so no key is required."""
    schema: Rule = {"$schema": "http://json-schema.org/draft-07/schema#", **_for_editors(TOP)}
    schema["properties"][OWN_SECTION] = {"description": "Keys for your own rules. Not checked."}
    return a_key_to_a_line(schema) + "\n"


def a_key_to_a_line(value: object, indent: str = "") -> str:
    """JSON with readable diffs: neither one long line, nor a line for each bracket."""
    if not isinstance(value, dict) or not any(isinstance(part, dict) for part in value.values()):
        return json.dumps(value, ensure_ascii=False)
    deeper = indent + " "
    lines = [f'{deeper}"{name}": {a_key_to_a_line(part, deeper)}' for name, part in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _for_editors(key: Key) -> Rule:
    """A key's rule as an editor needs it: with a description in plain text, and no references."""
    rule = rule_for(key)
    schema: Rule = {}
    if description := _plain_description(key):
        schema["description"] = description
    for word in _COPIED_WORDS:
        if _has_stated(rule, word):
            schema[word] = rule[word]
    if keys_under(key):
        schema |= _mapping_for_editors(key)
    elif "items" in rule:
        schema |= {"type": "array", "items": _for_editors((*key, 0))}
    elif rule["type"] in ("number", "integer"):
        schema |= {"type": [rule["type"], "string"], "pattern": _NUMBER_AS_TEXT}
    return schema


def _mapping_for_editors(key: Key) -> Rule:
    rule = rule_for(key)
    other_keys: Rule | bool = False
    if "properties" in rule:
        names = list(rule["properties"])
    else:
        names = name_choices(rule)
        if not names:  # the user chooses them freely
            (any_name,) = keys_under(key)
            other_keys = _for_editors(any_name)
    properties = {name: _for_editors((*key, name)) for name in names}
    properties[MERGE_KEY] = {}
    # A mapping that is left empty is null in YAML.
    return {
        "type": ["object", "null"],
        "properties": properties,
        "additionalProperties": other_keys,
    }


def _plain_description(key: Key) -> str:
    sentences = []
    if meaning := _MARKDOWN_LINK.sub(r"\1", meaning_of(key)):
        sentences.append(f"{meaning}.")
    if not keys_under(key):
        sentences.append(f"Allowed: {allowed(rule_for(key))}.")
    return " ".join(sentences)
