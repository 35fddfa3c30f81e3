"""A snapshot of the config and code of a run, as they were when it began.

A cluster's node reads the Snakefile again, perhaps hours later. It takes these from the copy that
the main process saved, and not from config/ as it is by then.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from porpoise.config.document import OWN_SECTION
from porpoise.errors import InputError
from porpoise.files.digest import digest_of_text
from porpoise.pipeline.differences import differences, in_a_line

SAVED = Path(".snakemake/porpoise")
# The packages whose release can change a number or a picture.
PACKAGES = ("matplotlib", "netCDF4", "numba", "numpy", "ordpy", "scipy")


def package_versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES}


@dataclass(frozen=True)
class Snapshot:
    config: dict[str, Any]
    claims: dict[str, dict[str, str]]
    code: dict[str, str | None]  # the digest of each source file
    packages: dict[str, str]
    style: dict[str, Any]  # what `own_style` adds to the values of each job that draws

    @property
    def _text(self) -> str:
        """A study's own section may contain what JSON cannot, such as a date."""
        own = yaml.safe_dump(self.config.get(OWN_SECTION, {}), sort_keys=False)
        return json.dumps(vars(self) | {"config": self.config | {OWN_SECTION: own}})

    def save(self) -> str:
        """Save a copy for the nodes, and return its id."""
        snapshot_id = digest_of_text(text := self._text)
        with suppress(OSError):  # a node then compares the present config with the id
            if _saved(snapshot_id) is None:
                SAVED.mkdir(parents=True, exist_ok=True)
                (SAVED / f"{snapshot_id}.json").write_text(text)
        return snapshot_id


def load_snapshot(snapshot_id: str, present: Callable[[], Snapshot]) -> Snapshot:
    """Load the saved copy. If this machine cannot see it, the present state must equal it."""
    if text := _saved(snapshot_id):
        saved = Snapshot(**json.loads(text))
        saved.config[OWN_SECTION] = yaml.safe_load(saved.config[OWN_SECTION])
        if changes := in_a_line(differences(saved.packages, package_versions())):
            raise InputError(f"The packages changed after this job was submitted: {changes}")
        return saved
    if digest_of_text((now := present())._text) != snapshot_id:
        raise InputError(
            "The config changed after this job was submitted, or the code did, and the submitted "
            f"one is not in {SAVED}. Run the workflow again"
        )
    return now


def _saved(snapshot_id: str) -> str | None:
    with suppress(OSError, ValueError):
        if digest_of_text(text := (SAVED / f"{snapshot_id}.json").read_text()) == snapshot_id:
            return text
    return None
