"""Build .venv from the pins: with uv, which is several times faster, or failing that with pip."""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

from installers import ENVS, INSTALL_UV, PYTHON, ROOT, VENV, WHEELS_ONLY, pip, run, say, uv
from interpreter import create_venv

PINS = ENVS / "requirements.txt"


def prepare(extras: list[Path]) -> None:
    # A venv holds its own absolute path, so a moved checkout needs a new one.
    sources = [*sorted(ENVS.glob("requirements*.txt")), ROOT / "pyproject.toml"]
    digest = hashlib.sha256(b"".join([os.fsencode(ROOT), *map(Path.read_bytes, sources)]))
    built = VENV / f"built-{digest.hexdigest()}"
    if not (built.exists() and Path(PYTHON).exists()):
        say("building .venv from the pins")
        create_venv()
        if pip(*INSTALL_UV).returncode:
            uv(*INSTALL_UV)
        install(PINS)
        itself = "install", "--no-deps", "--no-build-isolation", "--editable", str(ROOT)
        if uv(*itself).returncode and (failed := pip(*itself)).returncode:
            sys.exit(f"{failed.stdout}\nenvs/run: porpoise could not be installed, see above.")
        compile_bytecode()
        built.touch()
    for pins in extras:
        if not (added := VENV / f"has-{pins.stem}").exists():
            say(f"adding {pins.name} to .venv")
            install(pins)
            compile_bytecode()
            added.touch()


def install(pins: Path) -> None:
    """The pins, or if some have no wheel for this machine, the newest releases that do."""
    arguments, faults = ["install", "--no-deps", *WHEELS_ONLY, "--requirement"], []
    if not (VENV / PINS.name).exists():  # else these pins would undo what stood in for the others
        for installer in uv, pip:
            if not (done := installer(*arguments, str(pins))).returncode:
                return
            faults = [done.stdout]
    done = stand_ins(pins, VENV / pins.name)
    if not (done.returncode or (done := uv(*arguments, str(VENV / pins.name))).returncode):
        return
    (VENV / pins.name).unlink(missing_ok=True)
    python = run([PYTHON, "--version"]).stdout.strip()
    sys.exit(
        "\n".join([*faults, done.stdout])
        + f"\nenvs/run: could not install {pins.name}, see above. If the network failed, run the "
        f"command again. If a package has no wheel for {python} on {os.uname().sysname} "
        f"{os.uname().machine}, see the supported platforms in docs/machines.md."
    )


def compile_bytecode() -> None:
    """uv leaves that to each import, which may be unable to save it. Skip the packages' tests."""
    python = [PYTHON, "-m", "compileall", "-qq", "-j", "0"]
    run([*python, "-x", r"site-packages/.*/tests/", str(VENV / "lib")])


def stand_ins(pins: Path, chosen: Path, *options: str) -> subprocess.CompletedProcess[str]:
    """Write to `chosen` the pins that have a wheel, and other releases for the rest, and say so."""
    wanted = [str(ROOT / "pyproject.toml"), "--group", f"{ROOT / 'pyproject.toml'}:build"]
    if pins != PINS:
        (names := chosen.with_suffix(".in")).write_text(re.sub(r"==\S+", "", pins.read_text()))
        base = chosen.with_name(PINS.name)
        wanted = [str(names), "--constraint", str(base if base.exists() else PINS)]
    chosen.write_text(pins.read_text())  # uv keeps what it can of the versions in its output
    done = uv("compile", *wanted, *WHEELS_ONLY, *options, "--output-file", str(chosen))
    if changed := [] if done.returncode else sorted(_listed(chosen) - _listed(pins)):
        say(f"not every pin has a wheel for this machine, so using untested {', '.join(changed)}")
    return done


def _listed(pins: Path) -> set[str]:
    return set(re.findall(r"^[\w.-]+==\S+", pins.read_text(), re.MULTILINE))
