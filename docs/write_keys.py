"""Write the tables of keys in docs/config.md from the schema. docs/refresh runs this."""

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from porpoise.config.document import TOP, Key
from porpoise.config.editor_schema import has_meaning, meaning_of
from porpoise.config.rules import allowed, has_keys_of, is_grid, keys_under, rule_for
from porpoise.config.schema import RunKeys

MARK = "<!-- docs/refresh writes the rest from scripts/porpoise/config/schema.py. -->\n"
PAGE_WIDTH = 100  # characters
TABLE_HEAD = "| key | unit | allowed | meaning |\n| --- | --- | --- | --- |\n"


def with_reference(page: str) -> str:
    """Return the text of docs/config.md, with all that follows MARK written anew.

    First comes a table of the keys that every run has, and then a table for each section.
    """
    any_run = ("bifurcation", "run")
    parts = [MARK, _table(keys_under(any_run), within=any_run)]
    for section in keys_under(TOP):
        parts.append(f"### {section[0]}\n")
        rule = rule_for(section)
        if has_meaning(rule):
            parts.append(textwrap.fill(f"{rule['title']}.", PAGE_WIDTH) + "\n")
        parts.append(_table(_keys_with_a_row(section)))
    before_mark = page.partition(MARK)[0]
    return before_mark + "\n".join(parts)


def _keys_with_a_row(key: Key) -> Iterator[Key]:
    """The innermost keys under this one. A grid or a run counts as one value."""
    rule = rule_for(key)
    if is_grid(rule) or has_keys_of(rule, RunKeys) or not keys_under(key):
        yield key
    else:
        for inner in keys_under(key):
            yield from _keys_with_a_row(inner)


def _table(keys: Iterable[Key], within: Key = TOP) -> str:
    """A Markdown table with a row for each key, named as it is seen from `within`."""
    lines = [TABLE_HEAD]
    for key in keys:
        name = ".".join(str(part) for part in key[len(within) :])
        unit, allowed_values = _unit_and_range(key)
        cells = [f"`{name}`", unit, allowed_values, meaning_of(key)]
        padded = [f" {cell} " if cell else " " for cell in cells]
        lines.append(f"|{'|'.join(padded)}|\n")
    return "".join(lines)


def _unit_and_range(key: Key) -> tuple[str, str]:
    """A key's cells in the columns `unit` and `allowed`."""
    rule = rule_for(key)
    if has_keys_of(rule, RunKeys):
        return "", "run"
    if is_grid(rule):
        unit, range_of_ends = _unit_and_range((*key, "start"))
        return unit, f"grid: {range_of_ends}"
    if "items" in rule:
        item = rule_for((*key, 0))
        if key == ("sensitivity", "parameters"):
            return "", f"{rule['description']}: a diver's numeric keys"
        range_of_item = item.get("description") or allowed(item)
        return item.get("unit", ""), f"{rule['description']}: {range_of_item}"
    return rule.get("unit", ""), rule.get("description") or allowed(rule)


if __name__ == "__main__":
    page = Path(__file__).with_name("config.md")
    page.write_text(with_reference(page.read_text("utf-8")), "utf-8")
