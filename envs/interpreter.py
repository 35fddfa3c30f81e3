"""Create an empty .venv with a supported Python, which need not be the one that is running."""

from __future__ import annotations

import shlex
import shutil
import sys

from installers import INSTALL_UV, PYTHON, VENV, find_uv, pip, run, say

# Each of these has a wheel for every pin. A test compares them with the docs and pyproject.toml.
OLDEST, NEWEST = 11, 13
SUPPORTED = f"Python 3.{OLDEST} to 3.{NEWEST}"
IS_SUPPORTED = f"import sys; sys.exit(not (3, {OLDEST}) <= sys.version_info[:2] <= (3, {NEWEST}))"


def create_venv() -> None:
    named = (shutil.which(f"python3.{minor}") for minor in range(NEWEST, OLDEST - 1, -1))
    for python in filter(None, [sys.executable, *named]):
        if not run([python, "-c", IS_SUPPORTED]).returncode and not _venv_error(python):
            return
    # uv knows more places to look, needs no `venv` module, and can download a Python.
    error = _venv_error(sys.executable) or pip(*INSTALL_UV).stdout
    if uv := find_uv():
        _create_with(uv)
    elif "ensurepip" in error:
        sys.exit("envs/run: this Python lacks its venv module. Run: sudo apt install python3-venv")
    else:
        sys.exit(
            f"{error}\nenvs/run: could not install uv to look for {SUPPORTED}, see above. "
            "If the network failed, run the command again."
        )


def _venv_error(python: str) -> str:
    """Create .venv with this Python. The text is empty if that worked."""
    done = run([python, "-m", "venv", "--clear", str(VENV)])
    return (done.stdout or "venv failed") if done.returncode else ""


def _create_with(uv: str) -> None:
    """The user's settings of uv apply, since they may forbid a download."""
    wanted = f">=3.{OLDEST},<3.{NEWEST + 1}"
    if run([uv, "python", "find", "--system", "--no-project", wanted]).returncode:
        say(f"found no {SUPPORTED}, so asking uv to download one")
    command = [uv, "venv", "--quiet", "--no-project", "--python", wanted, str(VENV)]
    if (done := run(command, {"UV_VENV_CLEAR": "1"})).returncode:
        sys.exit(
            f"{done.stdout}envs/run: needs {SUPPORTED}, and uv could not provide one. With a "
            "connection to GitHub, this installs one in your home folder:\n    UV_OFFLINE=0 "
            f"UV_PYTHON_DOWNLOADS=manual {shlex.quote(uv)} python install 3.{NEWEST}"
        )
    run([PYTHON, "-m", "ensurepip"])  # Debian's Python may lack it
