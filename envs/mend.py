"""Build our environment, or bring it up to date, and lose nothing that the user added to it.

The pins are installed over what is there. Only an environment whose Python can no longer use its
packages is made anew, and what the user added is then set aside. Each step can be repeated, so
the next start finishes the work of one that was interrupted.
"""

from __future__ import annotations

import sys
from pathlib import Path

from access import require_writable
from install import compile_bytecode, install_pins, install_project, names_of_ours
from installers import Installers
from interpreter import add_pip, create_venv, has_moved, rewrite_activation
from packages import installed_packages
from places import ENVS, PINS, USUAL_PLACE, Venv
from processes import SetupError, say
from record import Record, drop_old_marks, present_digest, python_identity, read_record
from set_aside import clear_for_rebuild

# No result depends on these, so the user may change or remove them.
INSTALLERS = {"pip", "uv"}


def mend(venv: Venv, needed: list[Path], optional: list[Path], python_fault: str | None) -> None:
    """Install these files of pins. `python_fault` says why a new Python is needed, if one is."""
    require_writable(venv)
    record = read_record(venv)
    earlier = [ENVS / name for name in record.pins if (ENVS / name).exists()]
    ours = set(record.packages) | names_of_ours(venv, earlier)
    # Whatever was installed before is kept up to date too, since Snakemake loads every plugin.
    wanted = list(dict.fromkeys([*needed, *optional, *earlier]))
    has_same_pins = record.digest == present_digest(venv)
    releases_before = {package.name: package.version for package in installed_packages(venv)}

    if news := _why_install_everything(venv, record, python_fault):
        say(news)
        _mark_as_unfinished(venv, record, ours)
        if python_fault:
            clear_for_rebuild(venv, ours)
            create_venv(venv)
        _remove_broken_packages(venv, names_of_ours(venv, wanted))
        add_pip(venv)
        installed = []
    else:
        # An earlier attempt at the further pins may have been interrupted.
        _remove_broken_packages(venv, names_of_ours(venv, wanted) - names_of_ours(venv, earlier))
        installed = earlier

    installers = Installers(venv)
    for pins in wanted:
        if pins in installed:
            continue
        try:
            _install(installers, pins)
            installed.append(pins)
        except SetupError as error:
            if pins in needed:
                raise
            say_left_out([pins], error)
    compile_bytecode(venv)
    _mark_as_finished(venv, record, installed, ours)
    if has_same_pins:
        _name_replaced_releases(venv, releases_before)


def say_left_out(files_of_pins: list[Path], error: SetupError) -> None:
    print(error, file=sys.stderr)
    names = " and ".join(pins.name for pins in files_of_pins)
    say(f"going on without {names}, which this command may not need")


def _why_install_everything(venv: Venv, record: Record, python_fault: str | None) -> str | None:
    """The news for the user, or None if all that was installed is in order."""
    if not venv.site_folders():
        return f"building {_where(venv)} from the pins"
    if python_fault:
        return f"rebuilding {_where(venv)}, since {python_fault}"
    if record.digest != present_digest(venv):
        return f"updating {_where(venv)} from the pins"
    if not record.is_all_there(venv):
        return f"mending {_where(venv)}, in which a pinned package was removed or changed"
    return None


def _where(venv: Venv) -> str:
    if venv.name != USUAL_PLACE:
        return f"{venv.name} (not {USUAL_PLACE}, which envs/run did not make and leaves alone)"
    if venv.place.is_symlink():
        return f"{venv.name} (a link to {venv.folder})"
    return venv.name


def _mark_as_unfinished(venv: Venv, record: Record, ours: set[str]) -> None:
    """Mark the folder before anything is put in it, so that a half-built one is still ours."""
    venv.folder.mkdir(exist_ok=True)
    venv.mark.touch()
    record.digest = ""
    record.packages = sorted(ours)
    record.save(venv)
    drop_old_marks(venv)


def _remove_broken_packages(venv: Venv, pinned: set[str]) -> None:
    """Uninstall those of our packages that the installers would wrongly take to be in order.

    These are the ones that lack files. After the clone was moved or copied, they are also the ones
    with programs, since a program names its Python by the whole path.
    """
    moved = has_moved(venv)
    for package in installed_packages(venv):
        if package.name not in pinned:
            continue
        if not package.is_whole() or (moved and package.has_programs()):
            package.remove()
    if moved:
        rewrite_activation(venv)


def _install(installers: Installers, pins: Path) -> None:
    if pins == PINS:
        installers.install_uv()
        install_pins(installers, pins)
        install_project(installers)
    else:
        say(f"adding {pins.name} to {installers.venv.name}")
        install_pins(installers, pins)


def _mark_as_finished(venv: Venv, record: Record, installed: list[Path], ours: set[str]) -> None:
    pinned = names_of_ours(venv, installed)
    paths = {
        path
        for package in installed_packages(venv)
        if package.name in pinned and package.name not in INSTALLERS
        for path in package.top_level_paths()
    }
    paths.add(venv.folder / "pyvenv.cfg")  # without it, Python does not look for these packages
    record.digest = present_digest(venv)
    record.python = python_identity(venv)
    record.pins = [pins.name for pins in installed]
    record.packages = sorted(ours | pinned)
    record.paths = sorted(str(path.relative_to(venv.folder)) for path in paths if path.exists())
    record.save(venv)


def _name_replaced_releases(venv: Venv, releases_before: dict[str, str]) -> None:
    """The pins have not changed, so a release that they replaced was the user's choice."""
    for package in installed_packages(venv):
        before = releases_before.get(package.name, package.version)
        # Python 3.11 puts a setuptools of its own into each new environment.
        if before != package.version and package.name != "setuptools":
            say(f"put the pinned {package.name}=={package.version} in place of {before}")
