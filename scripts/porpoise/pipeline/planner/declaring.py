"""Declare the stamps of a rule's files, so that they go wherever Snakemake takes those files.

Snakemake stores, caches and deletes only the files that a rule declares.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from porpoise.errors import exit_on_error
from porpoise.pipeline.stamp import stamp_path

if TYPE_CHECKING:
    from snakemake.iocontainers import Wildcards

InputFunction: TypeAlias = "Callable[[Wildcards], list[str]]"
Files: TypeAlias = "str | Iterable[Files] | Callable[[Wildcards], Files]"


def stamped(**files: Files) -> dict[str, Files]:
    """Return a rule's named inputs or outputs, followed by their stamps as `<name>_stamp`.

    So `stamped(result="results/a.nc")` gives `result`, and "results/.a.nc.stamp" as `result_stamp`.
    """
    stamps = {f"{name}_stamp": stamps_of(value) for name, value in files.items()}
    return files | stamps


def stamps_of(files: Files) -> Files:
    """Return the stamps of a path, a list or an input function, in that same form."""
    if isinstance(files, str):
        return str(stamp_path(Path(files)))
    if callable(files):
        return lambda wildcards: stamps_of(files(wildcards))
    return [stamps_of(file) for file in files]


def for_each(pattern: str, names: Callable[[], Iterable[str]]) -> InputFunction:
    """Return a rule's input that has a file for each of the names, in place of the pattern's {}."""

    @exit_on_error()
    def paths(wildcards: object) -> list[str]:
        return [pattern.format(name) for name in names()]

    return paths
