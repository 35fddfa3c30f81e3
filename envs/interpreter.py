"""Give our environment a supported Python, which need not be the one that is running."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from install import advice
from installers import Installers, variables_for_uv
from places import Venv
from processes import Outcome, SetupError, run, say
from set_aside import PARTS

# Each of these has a wheel for every pin. A test compares them with the docs and pyproject.toml.
OLDEST, NEWEST = 11, 13
SUPPORTED = f"Python 3.{OLDEST} to 3.{NEWEST}"
IS_SUPPORTED = f"import sys; sys.exit(not (3, {OLDEST}) <= sys.version_info[:2] <= (3, {NEWEST}))"
WRITE_ACTIVATION = """
import sys, venv
builder = venv.EnvBuilder()
builder.setup_scripts(builder.ensure_directories(sys.argv[1]))
"""
# The running Python, from outside any environment, since the user may have activated ours.
RUNNING = os.path.realpath(sys.executable)
# An environment within ours, of an unsupported Python. It holds a uv until that has found another.
FOR_UV = "only-for-uv"


def create_venv(venv: Venv) -> None:
    """Make an empty environment in our folder, which holds none at this point."""
    faults = ""
    for python in _supported_pythons():
        if _has_venv_module(python):
            made = _make(python, venv)
            if made.ok:
                return
            faults += made.output
    if faults and not shutil.which("uv"):
        raise SetupError(f"Python could not make {venv.name}, see above.", faults)
    # uv knows more places to look, needs no `venv` module, and can download a Python.
    _create_with_uv(_obtain_uv(venv), venv, faults)
    shutil.rmtree(venv.folder / FOR_UV, ignore_errors=True)


def add_pip(venv: Venv) -> None:
    """Install pip if it is missing. Debian's Python may be unable to, and uv then does the work."""
    if not (venv.bin / "pip").exists():
        run([venv.python, "-I", "-m", "ensurepip", "--default-pip"])


def has_moved(venv: Venv) -> bool:
    """Whether the environment was made at another path. Its `activate` script holds that path."""
    activate = venv.bin / "activate"
    if not activate.exists():
        return True
    whole_path = rb"""[ ="']""" + re.escape(os.fsencode(venv.folder))
    return not re.search(whole_path, activate.read_bytes())


def rewrite_activation(venv: Venv) -> None:
    run([venv.python, "-I", "-c", WRITE_ACTIVATION, venv.folder])


def _supported_pythons() -> Iterator[str]:
    named = [shutil.which(f"python3.{minor}") for minor in range(NEWEST, OLDEST - 1, -1)]
    # An unresolved link, such as Homebrew's, outlasts an upgrade of the Python that it leads to.
    for python in dict.fromkeys([sys.executable, RUNNING, *named]):
        if python and run([python, "-c", IS_SUPPORTED]).ok:
            yield python


def _has_venv_module(python: str) -> bool:
    """Debian packs a part of it separately."""
    return run([python, "-I", "-c", "import ensurepip, venv"]).ok


def _make(python: str, venv: Venv) -> Outcome:
    """Run this Python's `venv`, and undo its work if it fails."""
    command = [python, "-I", "-m", "venv", str(venv.folder)]
    if not _allows_links(venv.folder):
        command.append("--copies")
        # Even so, venv would make this a link to lib, unless it exists.
        (venv.folder / "lib64").mkdir(exist_ok=True)
    made = run(command)
    if not made.ok:
        _undo(venv)
    return made


def _undo(venv: Venv) -> None:
    """Delete an environment that was begun a moment ago, and so holds nothing of the user's."""
    for part in PARTS:
        if (venv.folder / part).is_symlink():
            (venv.folder / part).unlink()
        shutil.rmtree(venv.folder / part, ignore_errors=True)


def _allows_links(folder: Path) -> bool:
    """exFAT, and some shared folders of virtual machines, have no symbolic links."""
    link = folder / "trial-link"
    link.unlink(missing_ok=True)
    try:
        link.symlink_to(".")
    except OSError:
        return False
    link.unlink()
    return True


def _obtain_uv(venv: Venv) -> str:
    """The pinned uv if the running Python can install it, and otherwise the user's own."""
    if not _has_venv_module(RUNNING):
        if theirs := shutil.which("uv"):
            return theirs
        raise SetupError(
            "this Python lacks its venv module. On Debian or Ubuntu: sudo apt install python3-venv"
        )
    helper = Venv(f"{venv.name}/{FOR_UV}")
    shutil.rmtree(helper.folder, ignore_errors=True)
    helper.folder.mkdir()
    outcome = _make(RUNNING, helper)
    installers = Installers(helper)
    if outcome.ok:
        outcome = installers.install_uv()
    if program := installers.find_uv():
        return program
    message = f"could not install uv to look for {SUPPORTED}, see above."
    raise SetupError(message + advice(outcome.output), outcome.output)


def _create_with_uv(uv: str, venv: Venv, earlier_faults: str) -> None:
    """The user's settings of uv apply here, since they may forbid a download."""
    wanted = f">=3.{OLDEST},<3.{NEWEST + 1}"
    variables = variables_for_uv()
    find = [uv, "python", "find", "--system", "--no-project", wanted]
    if not run(find, variables).ok:
        say(f"found no {SUPPORTED}, so asking uv to download one")
    command = [uv, "venv", "--quiet", "--no-project", "--allow-existing", "--python", wanted]
    made = run([*command, venv.folder], variables)
    if made.ok:
        return
    _undo(venv)
    output = earlier_faults + made.output
    if not run(find, variables).ok:
        raise SetupError(
            f"needs {SUPPORTED}, and uv could not provide one. With a connection to GitHub, this "
            "installs one in your home folder:\n    UV_OFFLINE=0 UV_PYTHON_DOWNLOADS=manual "
            f"{shlex.quote(uv)} python install 3.{NEWEST}",
            output,
        )
    message = f"uv could not make {venv.name}, see above."
    if not _allows_links(venv.folder):
        message += (
            " It needs symbolic links, which this file system lacks. Move the clone to another "
            f"disk, or start envs/run with a {SUPPORTED} that has its venv module."
        )
    raise SetupError(message, output)
