"""The paper's config and numbers, which no edit of config/ touches."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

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
