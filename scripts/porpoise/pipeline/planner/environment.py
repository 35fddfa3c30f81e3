"""The environment that jobs run in."""

import os
from collections.abc import Callable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.pipeline.planner.internals.workarounds import (
    find_locks_by_a_relative_path,
    quote_python_in_commands,
)
from porpoise.pipeline.planner.snapshot import SAVED
from porpoise.pipeline.planner.sources import Sources

# Matplotlib's backends that only write files, and so work on any machine.
_FILE_BACKENDS = {"agg", "cairo", "pdf", "pgf", "ps", "svg"}


def prepare_for_jobs(sources: Sources) -> None:
    """Set up Snakemake's process so that jobs run the present code, in a folder of any name."""
    _put_first_on_python_path(sources.scripts)
    _drop_interactive_backend()
    quote_python_in_commands()
    find_locks_by_a_relative_path()
    drop_doubtful_bytecode(sources.library)


def _put_first_on_python_path(scripts: Path) -> None:
    """Make a checkout's jobs run on its own library, even if another copy is installed."""
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    folders = [str(scripts), *(folder for folder in inherited if folder)]
    without_repeats = dict.fromkeys(folders)
    os.environ["PYTHONPATH"] = os.pathsep.join(without_repeats)


def _drop_interactive_backend() -> None:
    """Keep a notebook's backend from the jobs, as Matplotlib will not load where it is missing."""
    backend = os.environ.get("MPLBACKEND")
    if backend is not None and backend.lower() not in _FILE_BACKENDS:
        del os.environ["MPLBACKEND"]


def drop_doubtful_bytecode(folder: Path) -> None:
    """Delete the bytecode of each source file that has changed in any way since it was compiled.

    Python would run its old bytecode after an edit that keeps a file's size and modification time.
    No edit can keep the time of the last change of status, `st_ctime`.
    """
    for source in folder.rglob("*.py"):
        with suppress(OSError):  # there may be no bytecode, or no right to delete it
            compiled = Path(cache_from_source(str(source)))
            if compiled.stat().st_mtime < source.stat().st_ctime:
                compiled.unlink()


def as_text(path: str) -> Callable[[object], str]:
    """Wrap a path in a function, for use as a rule's parameter.

    In a plain string Snakemake would read braces as wildcards. It leaves a function's result alone.
    """
    return lambda wildcards: path


def conda_file(project: Path) -> str:
    """Return the value of a rule's `conda:`, which names the environment's file.

    Braces in the path are doubled, since Snakemake reads single ones as a wildcard.
    """
    return str(_conda_path(project)).replace("{", "{{").replace("}", "}}")


def _conda_path(project: Path) -> Path:
    """Return the project's own file, or for a study a copy of it in the study's folder.

    The build of a container can take no file from outside that folder.
    """
    shipped = project / "envs" / "conda" / "environment.yaml"
    if project == Path.cwd():
        return shipped

    copy = Path.cwd() / SAVED / shipped.name
    content = shipped.read_bytes()
    try:
        if not copy.exists() or copy.read_bytes() != content:
            copy.parent.mkdir(parents=True, exist_ok=True)
            with replacing(copy) as draft:
                draft.write_bytes(content)
    except OSError:  # as in a folder that may only be read
        return shipped
    return copy
