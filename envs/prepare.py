"""Decide whether the environment is ready, and have it mended if it is not.

Every start comes through here, so this file looks at little and imports little.
"""

from __future__ import annotations

import fcntl
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from places import ROOT, Venv, choose_venv
from processes import SetupError, run
from record import present_digest, read_record

# Prints the name under lib/ of the folder in which a Python looks for packages.
# A Python without the global interpreter lock has a folder of its own, which ends in t.
PRINT_LIBRARY = """
import sys
print("library=python%d.%d" % sys.version_info[:2] + ("t" if "t" in sys.abiflags else ""))
"""


def prepare(needed: list[Path], optional: list[Path]) -> Venv:
    """Our environment, with these files of pins in it. The optional ones may fail to install."""
    venv = choose_venv()
    if is_ready(venv, needed + optional):
        return venv

    from mend import mend, say_left_out  # only now, as most starts need none of its imports

    with _lock():
        venv = choose_venv()
        if is_ready(venv, needed + optional):  # another start did the work while we waited
            return venv
        try:
            mend(venv, needed, optional, python_fault(venv))
        except SetupError as error:
            if not is_ready(venv, needed):
                sys.exit(str(error))
            say_left_out(optional, error)
        except OSError as error:
            sys.exit(f"envs/run: could not prepare {venv.name}: {error}")
    return venv


def is_ready(venv: Venv, wanted: list[Path]) -> bool:
    """Whether the present pins were installed, are still there, and have a Python to run them."""
    record = read_record(venv)
    if record.digest != present_digest(venv):
        return False
    if not all(pins.name in record.pins for pins in wanted):
        return False
    if not record.is_all_there(venv):
        return False
    return record.has_same_python(venv) or python_fault(venv) is None


def python_fault(venv: Venv) -> str | None:
    """Why the environment's Python cannot use its packages, or None if it can."""
    # -I and -S leave out the user's settings and the packages, which makes the start quick.
    started = run([venv.python, "-I", "-S", "-c", PRINT_LIBRARY])
    if not started.ok:
        return f"its Python does not start ({started.output.strip()})"
    # The system may print warnings of its own around the answer.
    library = started.output.partition("library=")[2].partition("\n")[0]
    installed_for = {folder.parent.name for folder in venv.site_folders()}
    if others := sorted(installed_for - {library}):
        return f"its packages are for {others[0]}, and its Python is now {library}"
    if not installed_for or not (venv.folder / "pyvenv.cfg").exists():
        return "a part of it is missing"
    return None


@contextmanager
def _lock() -> Iterator[None]:
    """Keep two starts from building at once, unless the clone is read-only or has no locks."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock_file = stack.enter_context((ROOT / ".venv.lock").open("a"))
            fcntl.flock(lock_file, fcntl.LOCK_EX)
        yield
