"""Declare the stamps of a rule's files, so that they go wherever Snakemake takes those files."""

from pathlib import Path
from typing import Any

from porpoise.pipeline.stamp import stamp_path


def stamped(**files: Any) -> dict[str, Any]:
    """A rule's named inputs or outputs, followed by their stamps as `<name>_stamp`.

    Each value is a path, a list of paths, or an input function that returns a list.
    """
    return files | {f"{name}_stamp": stamps_of(value) for name, value in files.items()}


def stamps_of(files: Any) -> Any:
    if isinstance(files, str):
        return str(stamp_path(Path(files)))
    if callable(files):
        return lambda wildcards: stamps_of(files(wildcards))
    return [*map(stamps_of, files)]
