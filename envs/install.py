"""Install a file of pins, or the project itself, and explain a failure.

If a pin has no wheel for this machine, another release of that package stands in for it. The
list that was then installed is kept in the environment, under the name of the file of pins.
"""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path

from installers import WHEELS_ONLY, Installers, relative
from packages import standard_name
from places import PINS, PYPROJECT, Venv
from processes import Outcome, SetupError, run, say

# How pip and uv word the two causes for which we have advice.
NO_CONNECTION = re.compile(
    r"NewConnectionError|ConnectTimeout|Read timed out|Connection refused|dns error"
)
# That a package is not found proves nothing: a wrong address or password has the same effect.
NO_WHEEL = re.compile(r"no (usable )?wheels")


def install_pins(installers: Installers, pins: Path) -> None:
    """Install the pins, or if some have no wheel for this machine, the newest releases that do."""
    venv = installers.venv
    arguments = ["--no-deps", *WHEELS_ONLY, "--requirement"]
    chosen = _chosen_list(venv, pins)
    chosen.unlink(missing_ok=True)
    output = ""
    # If the main pins have stand-ins, any further pins would undo those.
    if not _chosen_list(venv, PINS).exists():
        exact = installers.install(*arguments, relative(pins))
        if exact.ok:
            return
        output = exact.output

    outcome = _choose_stand_ins(installers, pins)
    if outcome.ok:
        outcome = installers.install(*arguments, relative(chosen))
    if not outcome.ok:
        chosen.unlink()
        output += outcome.output
        raise SetupError(f"could not install {pins.name}, see above.{advice(output)}", output)
    if stand_ins := sorted(_listed(chosen) - _listed(pins)):
        named = ", ".join(stand_ins)
        say(f"not every pin has a wheel for this machine, so using untested {named}")


def install_project(installers: Installers) -> None:
    """Make the clone's own code importable, and add the `porpoise` command."""
    arguments = ["--no-deps", "--no-build-isolation", "--force-reinstall", "--editable", "."]
    outcome = installers.install(*arguments)
    if not outcome.ok:
        raise SetupError("porpoise could not be installed, see above.", outcome.output)


def compile_bytecode(venv: Venv) -> None:
    """Compile the packages, but for their tests. uv leaves that to imports, which may not save."""
    # When uv replaces a package, it deletes the bytecode in that package's folders, but not that of
    # a top-level module. Python would go on running it if the new source has the old one's size and
    # time, to the second.
    for site in venv.site_folders():
        shutil.rmtree(site / "__pycache__", ignore_errors=True)
    command = [str(venv.python), "-m", "compileall", "-qq", "-j", "0"]  # 0 is for all cores
    run([*command, "-x", r"site-packages/.*/tests/", *venv.site_folders()])


def advice(output: str) -> str:
    """A sentence of advice if the installers' output shows that it applies, or else nothing."""
    unwrapped = " ".join(output.split())
    if NO_CONNECTION.search(unwrapped):
        return " The package index could not be reached. Check the network, and try again."
    if NO_WHEEL.search(unwrapped):
        system = os.uname()
        return (
            f" A package has no wheel for Python on {system.sysname} {system.machine}. "
            "See the supported platforms in docs/machines.md."
        )
    return ""


def names_of_ours(venv: Venv, files_of_pins: list[Path]) -> set[str]:
    """The packages that come with these files of pins, with the installers and the project."""
    names = {"pip", "uv"}
    names.update(re.findall(r'^name = "(.+)"', PYPROJECT.read_text("utf-8"), re.MULTILINE)[:1])
    for pins in files_of_pins:
        chosen = _chosen_list(venv, pins)
        listed = _listed(chosen if chosen.exists() else pins)
        names.update(pin.partition("==")[0] for pin in listed)
    return set(map(standard_name, names))


def _choose_stand_ins(installers: Installers, pins: Path) -> Outcome:
    """Have uv list the pins that have a wheel, and other releases for the rest."""
    chosen = _chosen_list(installers.venv, pins)
    if pins == PINS:
        wanted = [PYPROJECT.name, "--group", "build"]
    else:
        # Any release of these packages will do, if it suits the main ones as they are installed.
        unpinned = chosen.with_suffix(".in")
        unpinned.write_text(re.sub(r"==\S+", "", pins.read_text()))
        main = _chosen_list(installers.venv, PINS)
        wanted = [relative(unpinned), "--constraint", relative(main if main.exists() else PINS)]
    chosen.write_text(pins.read_text())  # uv keeps what it can of the releases in its output file
    return installers.uv("compile", *wanted, *WHEELS_ONLY, "--output-file", relative(chosen))


def _chosen_list(venv: Venv, pins: Path) -> Path:
    """The list with stand-ins that takes the place of these pins. Usually there is none."""
    return venv.place / pins.name


def _listed(pins: Path) -> set[str]:
    return set(re.findall(r"^[\w.-]+==\S+", pins.read_text(), re.MULTILINE))
