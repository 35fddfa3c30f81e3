"""A snapshot of the config and code of a run, as they were when it began.

A cluster's node reads the Snakefile again, perhaps hours later. It takes these from the copy that
the main process saved, and not from config/ as it is by then. The node is told the snapshot's id,
which is the digest (a short hash) of its text.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from porpoise.config.differences import differences, in_a_line
from porpoise.config.document import OWN_SECTION
from porpoise.errors import InputError
from porpoise.files.digest import digest_of_text

SAVED = Path(".snakemake/porpoise")
# The packages whose release can change a number or a picture.
PACKAGES = ("matplotlib", "netCDF4", "numba", "numpy", "ordpy", "scipy")


def package_versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES}


@dataclass(frozen=True)
class Snapshot:
    config: dict[str, Any]  # validated
    claims: dict[str, dict[str, str]]  # the rows of config/claims.tsv, by their ids
    claimed_files: list[str]  # those that the rows' own sources name, by their paths from results/
    code: dict[str, str | None]  # the digest of each source file
    packages: dict[str, str]  # their versions
    # What a study's own style adds to the values of each job that draws.
    style: dict[str, object] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The snapshot as JSON."""
        # A study's own section may contain what JSON cannot, such as a date. It is kept as YAML.
        own_section = yaml.safe_dump(self.config.get(OWN_SECTION, {}), sort_keys=False)
        config = self.config | {OWN_SECTION: own_section}
        return json.dumps(vars(self) | {"config": config})

    @classmethod
    def from_text(cls, text: str) -> "Snapshot":
        snapshot = cls(**json.loads(text))
        snapshot.config[OWN_SECTION] = yaml.safe_load(snapshot.config[OWN_SECTION])
        return snapshot

    def save(self) -> str:
        """Save a copy for the nodes, and return its id."""
        text = self.text
        snapshot_id = digest_of_text(text)
        with suppress(OSError):  # a node then compares the present config with the id
            if _saved_text(snapshot_id) is None:
                SAVED.mkdir(parents=True, exist_ok=True)
                _path_of(snapshot_id).write_text(text)
        return snapshot_id


def load_snapshot(snapshot_id: str, take_snapshot: Callable[[], Snapshot]) -> Snapshot:
    """Return, on a node, the snapshot that the main process took.

    If this machine cannot see the saved copy, a new snapshot is taken, which must have the same id.
    """
    text = _saved_text(snapshot_id)
    if text is not None:
        saved = Snapshot.from_text(text)
        changes = in_a_line(differences(saved.packages, package_versions()))
        if changes:
            raise InputError(f"The packages changed after this job was submitted: {changes}")
        return saved

    present = take_snapshot()
    if digest_of_text(present.text) != snapshot_id:
        raise InputError(
            "The config changed after this job was submitted, or the code did, and the submitted "
            f"one is not in {SAVED}. Run the workflow again"
        )
    return present


def _path_of(snapshot_id: str) -> Path:
    return SAVED / f"{snapshot_id}.json"


def _saved_text(snapshot_id: str) -> str | None:
    """Return the text of the saved copy, or None if that is missing or damaged."""
    try:
        text = _path_of(snapshot_id).read_text()
    except (OSError, ValueError):
        return None
    return text if digest_of_text(text) == snapshot_id else None
