"""Run another program for its output, and tell the user what is going on."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path


class Outcome:
    # A named tuple would add the import of `typing` to every start.
    def __init__(self, ok: bool, output: str) -> None:
        self.ok = ok
        self.output = output  # both streams, in the order in which they were written


class SetupError(Exception):
    """A step has failed. `output` is the failed program's own account of the cause."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(f"{output.strip()}\nenvs/run: {message}".lstrip())


def run(
    command: Sequence[str | Path],
    variables: Mapping[str, str] = os.environ,
    folder: Path | None = None,
) -> Outcome:
    """A program that cannot be started counts as one that failed."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            # pip would take a package on PYTHONPATH for one that is installed.
            env={**variables, "PYTHONPATH": ""},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    except OSError as error:
        return Outcome(ok=False, output=f"{command[0]}: {error.strerror}\n")
    return Outcome(ok=done.returncode == 0, output=done.stdout)


def say(news: str) -> None:
    print(f"envs/run: {news}", file=sys.stderr)
