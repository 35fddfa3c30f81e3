"""Make room for a new Python in our environment: delete what is ours, and set the rest aside."""

from __future__ import annotations

import itertools
import os
import re
import shlex
import shutil
from pathlib import Path

from packages import installed_packages
from places import Venv
from processes import say

# The parts of an environment that belong to one Python. Anything else stays where it is, such as
# the sources that `pip install --editable` has cloned into src/.
PARTS = ("bin", "lib", "lib64")
# What comes with an empty environment, depending on the Python and on what made it.
STARTING_PACKAGES = {"setuptools"}
STARTING_FILES = re.compile(
    r"python[\d.]*|[Aa]ctivate(\.\w+|_this\.py)?|(deactivate|pydoc)\.bat|_virtualenv\.(py|pth)"
)


def clear_for_rebuild(venv: Venv, ours: set[str]) -> None:
    """`ours` names the packages that we installed. The user is told of all others."""
    added = []
    for package in installed_packages(venv):
        if package.name in ours | STARTING_PACKAGES:
            package.remove()
        else:
            added.append(f"{package.name}=={package.version}")
    for folder in [venv.bin, *venv.site_folders()]:
        for file in list(folder.glob("*")):
            if STARTING_FILES.fullmatch(file.name):
                file.unlink()
    (venv.folder / "pyvenv.cfg").unlink(missing_ok=True)
    for part in PARTS:
        _prune(venv.folder / part)

    left = [venv.folder / part for part in PARTS if (venv.folder / part).exists()]
    if not left:
        return
    shelf = _new_shelf(venv)
    say(f"what you had added is set aside in {shelf}")
    if added:
        listing = shelf / "packages.txt"
        listing.write_text("".join(f"{pin}\n" for pin in added))
        say(
            f"your packages were {', '.join(added)}. To install them from the index again:\n"
            f"    {shlex.quote(str(venv.python))} -m pip install -r {shlex.quote(str(listing))}"
        )
    for folder in left:
        folder.rename(shelf / folder.name)


def _prune(top: Path) -> None:
    """Delete the bytecode under a folder, and then each folder that is empty."""
    if top.is_symlink():
        if top.name == "lib64":  # only another name for lib
            top.unlink()
        return
    for parent, _, _ in os.walk(top, topdown=False):
        folder = Path(parent)
        if folder.name == "__pycache__":
            shutil.rmtree(folder)
        elif not any(folder.iterdir()):
            folder.rmdir()


def _new_shelf(venv: Venv) -> Path:
    numbered = (venv.folder / f"set-aside-{number}" for number in itertools.count(1))
    shelf = next(folder for folder in numbered if not folder.exists())
    shelf.mkdir()
    return shelf
