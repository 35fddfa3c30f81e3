"""envs/run harms nothing of the user's, and mends what is its own."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from toy_project import OUR_PYTHON

pytestmark = pytest.mark.slow
PREFIX = "import reef, sys; print(sys.prefix)"


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {file: (file.stat().st_size, file.stat().st_mtime_ns) for file in files}


def as_0_4_0_left_it(toy):
    (toy.root / ".venv/made-by-porpoise.json").unlink()
    (toy.root / f".venv/built-{'5e' * 32}").touch()
    (toy.root / ".venv/has-requirements-dev").touch()


def test_the_users_own_venv_is_left_alone(toy):
    theirs = toy.root / ".venv"
    subprocess.run([OUR_PYTHON, "-m", "venv", theirs], check=True)
    toy.pip("install", "kelp==1", "reef==2")
    before = contents(theirs)

    first = toy.run(PREFIX)
    assert first.stdout == f"{toy.root}/.venv-porpoise\n", first.stderr
    assert "building .venv-porpoise" in first.stderr
    assert toy.releases("reef") == [1]
    assert toy.said == ""
    assert contents(theirs) == before


def test_a_file_named_venv_is_left_alone_and_two_taken_places_are_an_error(toy):
    (toy.root / ".venv").write_text("the name of an environment, for pipenv")
    notes = toy.root / ".venv-porpoise/built-by-hand"
    notes.parent.mkdir()
    notes.touch()
    assert "Move one of them away" in toy.run("").stderr
    notes.unlink()
    assert toy.releases("reef") == [1]
    assert (toy.root / ".venv").read_text().startswith("the name")


@pytest.mark.parametrize("made_by", ["this release", "0.4.0"])
def test_an_update_keeps_what_the_user_added(toy, made_by):
    toy.releases("reef")
    if made_by == "0.4.0":
        as_0_4_0_left_it(toy)
    toy.pip("install", "kelp==1")
    (toy.site / "mine.py").write_text("version = 5")

    toy.pin("reef==2\nsand==1\n")
    assert toy.releases("reef", "sand", "kelp", "mine") == [2, 1, 1, 5]
    assert "updating .venv from the pins" in toy.said
    with (toy.root / "pyproject.toml").open("a") as file:
        file.write("# a change\n")
    assert toy.releases("kelp", "mine") == [1, 5]
    assert "updating .venv from the pins" in toy.said
    assert not (toy.root / ".venv-porpoise").exists()


def test_an_update_does_not_run_the_bytecode_of_the_release_before(toy):
    """Python trusts bytecode whose source has the same size, and is dated to the same second."""
    for release in 1, 2:
        toy.pin(f"reef=={release}\n")
        toy.releases("reef")
    cached = list(toy.root.glob("cache/uv/archive-*/*/reef.py"))  # uv installs links to these
    assert len(cached) == 2
    for source in cached:
        os.utime(source, (1e9, 1e9))

    for release in 1, 2:
        toy.pin(f"reef=={release}\n")
        assert toy.releases("reef") == [release]


@pytest.mark.parametrize("made_by", ["this release", "0.4.0"])
def test_after_an_upgrade_of_python_it_is_rebuilt_and_the_users_packages_are_named(
    toy, tmp_path, real_python, made_by
):
    newer = "3.13" if sys.version_info[:2] == (3, 12) else "3.12"
    python = tmp_path / "python3"
    python.symlink_to(OUR_PYTHON)
    toy.releases("reef", python=python)
    if made_by == "0.4.0":
        as_0_4_0_left_it(toy)
    toy.pip("install", "kelp==1")
    (toy.site / "mine.py").write_text("my own work")
    (toy.root / ".venv/notes.txt").touch()

    python.unlink()
    python.symlink_to(real_python(newer))
    assert toy.releases("reef", python=python) == [1]
    assert toy.site.parent.name == f"python{newer}"
    assert f"its Python is now python{newer}" in toy.said
    assert "your packages were kelp==1. " in toy.said
    (kept,) = toy.root.glob(".venv/set-aside-1/lib/*/site-packages")
    assert {path.name for path in kept.iterdir()} == {"kelp.py", "kelp-1.dist-info", "mine.py"}
    assert (toy.root / ".venv/notes.txt").exists()

    (command,) = (line for line in toy.said.splitlines() if "pip install" in line)
    subprocess.run(command, shell=True, env=toy.env, check=True)
    assert toy.releases("kelp", python=python) == [1]
    assert toy.said == ""


def test_with_its_python_gone_it_is_rebuilt_and_nothing_of_ours_is_set_aside(toy, tmp_path):
    python = tmp_path / "python3"
    python.symlink_to(OUR_PYTHON)
    toy.releases("reef", python=python)
    python.unlink()
    assert toy.releases("reef") == [1]
    assert "its Python does not start" in toy.said
    assert not list(toy.root.glob(".venv/set-aside*"))


def test_a_python_that_is_overwritten_where_it_stands_is_tried_again(toy, tmp_path):
    python = tmp_path / "python3"
    shutil.copy(OUR_PYTHON, python)
    toy.releases("reef")
    link = toy.root / ".venv/bin/python"
    link.unlink()
    link.symlink_to(python)
    toy.pin("reef==2\n")
    assert toy.releases("reef") == [2]
    assert "updating .venv" in toy.said

    python.write_text("#!/bin/sh\nexit 1\n")
    assert toy.releases("reef") == [2]
    assert "its Python does not start" in toy.said


def test_without_its_pyvenv_cfg_it_is_rebuilt(toy):
    toy.releases("reef")
    (toy.root / ".venv/pyvenv.cfg").unlink()
    assert toy.releases("reef") == [1]
    assert "a part of it is missing" in toy.said


def test_warnings_at_the_start_of_its_python_are_no_reason_to_rebuild(toy):
    toy.releases("reef")
    python = toy.root / ".venv/bin/python"
    python.unlink()
    python.write_text(f'#!/bin/sh\necho before >&2\n"{OUR_PYTHON}" "$@"\necho after >&2\n')
    python.chmod(0o755)
    assert toy.start("true").stderr == ""


def test_a_pinned_package_that_is_removed_damaged_or_changed_is_put_back(toy):
    toy.releases("reef")
    toy.pip("uninstall", "--yes", "reef")
    assert toy.releases("reef") == [1]
    assert "mending .venv" in toy.said

    (toy.site / "reef.py").unlink()
    assert toy.releases("reef") == [1]

    toy.pip("install", "reef==2")
    assert toy.releases("reef") == [1]
    assert "put the pinned reef==1 in place of 2" in toy.said


def test_a_build_that_failed_is_still_ours(toy):
    toy.pin("coral==1\n")
    assert toy.run("", BREAK_UV="1").returncode
    toy.pin("reef==1\n")
    assert toy.run(PREFIX).stdout == f"{toy.root}/.venv\n"


def test_a_copied_clone_runs_in_its_own_environment_and_keeps_the_users_packages(toy, tmp_path):
    toy.releases("reef")
    toy.pip("install", "kelp==1")
    original = toy.root
    before = contents(original / ".venv")

    toy.root = shutil.copytree(original, tmp_path / "copy", symlinks=True)
    assert toy.start("reef").stdout == f"{toy.root}/.venv\n"
    assert str(toy.site) in toy.start("pip", "--version").stdout
    assert str(original) not in (toy.root / ".venv/bin/activate").read_text()
    assert toy.releases("kelp") == [1]
    assert contents(original / ".venv") == before


def test_two_first_starts_at_once_build_once(toy):
    with ThreadPoolExecutor() as pool:
        starts = list(pool.map(toy.run, [PREFIX, PREFIX]))
    assert [start.stdout for start in starts] == [f"{toy.root}/.venv\n"] * 2
    assert sum("building" in start.stderr for start in starts) == 1
