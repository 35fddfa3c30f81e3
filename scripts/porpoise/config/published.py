"""The paper's config and numbers, which no edit of config/ touches, and what differs from them."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from porpoise.config.differences import ABSENT, changed_values
from porpoise.config.document import OWN_SECTION

PUBLISHED = Path(__file__).with_suffix(".json")


def published() -> Any:
    """Return the paper's config, with its printed numbers under one more key, `claims`."""
    return json.loads(PUBLISHED.read_text(encoding="utf-8"))


def published_like(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the paper's config, with the runaway's start under the key that `config` has for it.

    That start is a depth of 3 m, which for the paper's diver is an error of -12 m.
    """
    papers: dict[str, Any] = published()
    del papers["claims"]
    if "initial_error" in config["regimes"]["runaway"]:
        run = papers["regimes"]["runaway"]
        diver = papers["divers"][papers["roles"]["runaway"]]
        run["initial_error"] = run.pop("initial_depth") - diver["target_depth"]
        run["initial_velocity"] = run.pop("initial_velocity")  # which comes last in a run
    return papers


def edits(config: dict[str, Any]) -> Iterator[list[str]]:
    """Yield [key, the paper's value, this config's value], in words, for each key that differs."""
    ours = {section: keys for section, keys in config.items() if section != OWN_SECTION}
    for key, old, new in changed_values(published_like(config), ours):
        if new is ABSENT:
            yield [key, "included" if isinstance(old, dict) else _words(old), "removed"]
        elif old is ABSENT:
            yield [key, "none", _words(new)]
        else:
            yield [key, _words(old), _words(new)]


def _words(value: object, nested: bool = False) -> str:
    """Write a value as in YAML. A dictionary has braces only if it is inside another."""
    if isinstance(value, dict):
        listed = ", ".join(f"{key}: {_words(value[key], nested=True)}" for key in value)
        return f"{{{listed}}}" if nested else listed
    if isinstance(value, list):
        return f"[{', '.join(map(_words, value))}]"
    return str(value)
