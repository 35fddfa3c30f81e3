"""The environment that jobs run in."""

import os
from collections.abc import Callable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.workflow.internals import find_locks_by_a_relative_path, quote_python_in_commands
from porpoise.workflow.snapshot import SAVED
from porpoise.workflow.sources import Sources

_FILE_BACKENDS = {"agg", "cairo", "pdf", "pgf", "ps", "svg"}


def prepare_for_jobs(sources: Sources) -> None:
    """Set up Snakemake's process so that jobs run the present code, in a folder of any name."""
    # A checkout's jobs run on its own library, even if another copy is installed.
    paths = [str(sources.scripts), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys(filter(None, paths)))
    # A notebook names a backend of its own. Matplotlib will not even load where that is missing.
    if os.environ.get("MPLBACKEND", "agg").lower() not in _FILE_BACKENDS:
        del os.environ["MPLBACKEND"]
    quote_python_in_commands()
    find_locks_by_a_relative_path()
    drop_doubtful_bytecode(sources.library)


def drop_doubtful_bytecode(folder: Path) -> None:
    """Delete the bytecode of each source file that has changed in any way since it was compiled.

    Python would run its old bytecode after an edit that keeps a file's size and modification time.
    """
    for source in folder.rglob("*.py"):
        with suppress(OSError):
            compiled = Path(cache_from_source(str(source)))
            if compiled.stat().st_mtime < source.stat().st_ctime:
                compiled.unlink()


def as_text(path: str) -> Callable[[object], str]:
    """A path as a rule's parameter. In a plain string Snakemake would read braces as wildcards."""
    return lambda wildcards: path


def conda_file(project: Path) -> str:
    """The value of a rule's `conda:`, in which Snakemake reads single braces as a wildcard."""
    return str(_conda_path(project)).replace("{", "{{").replace("}", "}}")


def _conda_path(project: Path) -> Path:
    """A study gets a copy, since a container's build can take no file from outside its folder."""
    shipped = project / "envs" / "conda" / "environment.yaml"
    if project == Path.cwd():
        return shipped
    copy = Path.cwd() / SAVED / shipped.name
    content = shipped.read_bytes()
    try:
        if not (copy.exists() and copy.read_bytes() == content):
            copy.parent.mkdir(parents=True, exist_ok=True)
            with replacing(copy) as draft:
                draft.write_bytes(content)
    except OSError:
        return shipped
    return copy
