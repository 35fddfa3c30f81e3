"""The options with which the results were last built, such as `--configfile mine.yaml`.

`porpoise accept` judges the results under these. The record is kept beside the results, so that it
goes with them when a study is copied. A build with no such option leaves none.
"""

import json
from contextlib import suppress
from pathlib import Path

from porpoise.files.atomic import replacing

RECORD = Path("results/.last_build.stamp")


def record_options(options: list[str]) -> None:
    """Save the options of a build, or remove the record if it had none.

    A failure to write is ignored. Without a record the results are judged under config/ alone, so
    at worst they are refused as outdated.
    """
    if options == recorded_options():
        return
    with suppress(OSError):
        RECORD.unlink(missing_ok=True)
        if options:
            with replacing(RECORD) as draft:
                draft.write_text(json.dumps(options) + "\n", encoding="utf-8")


def recorded_options() -> list[str]:
    """Return the options of the last build. There are none if the record is missing or damaged."""
    try:
        return [str(option) for option in json.loads(RECORD.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []
