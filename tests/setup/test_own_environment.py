"""envs/run harms nothing of the user's, and keeps its own environment working."""

import json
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


def test_the_users_own_venv_is_left_alone_even_when_it_is_active(toy):
    theirs = toy.root / ".venv"
    subprocess.run([OUR_PYTHON, "-m", "venv", theirs], check=True)
    before = contents(theirs)
    toy.env |= {"VIRTUAL_ENV": str(theirs), "PIP_PYTHON": str(theirs / "bin/python")}

    first = toy.run(PREFIX, python=theirs / "bin/python")
    assert first.stdout == f"{toy.root}/.venv-porpoise\n", first.stderr
    assert "in .venv-porpoise" in first.stderr
    assert toy.releases("reef") == [1]
    assert toy.said == ""
    assert contents(theirs) == before


def test_a_file_named_venv_is_left_alone_and_two_taken_places_are_an_error(toy):
    (toy.root / ".venv").write_text("the name of an environment, for pipenv")
    (toy.root / ".venv-porpoise").mkdir()
    (toy.root / ".venv-porpoise/.notes").touch()
    assert "Move one of them away" in toy.run("").stderr


def test_new_pins_keep_what_the_user_added(toy):
    assert toy.start("pip", "install", "kelp==1").returncode == 0
    (toy.site / "mine.py").write_text("version = 5")
    toy.pin("reef==2\nsand==1\n")
    assert toy.releases("reef", "sand", "kelp", "mine", UV_VENV_CLEAR="1") == [2, 1, 1, 5]


def test_an_environment_of_0_5_0_is_still_ours(toy):
    toy.start("pip", "install", "kelp==1")
    mark = {"digest": "5e" * 32, "pins": ["requirements.txt"], "paths": [], "python": ""}
    (toy.root / ".venv/made-by-porpoise.json").write_text(json.dumps(mark))
    assert toy.releases("reef", "kelp") == [1, 1]


def test_an_update_does_not_run_the_bytecode_of_the_release_before(toy):
    """Python trusts bytecode whose source has the same size, and is dated to the same second."""
    for release in 1, 2:
        toy.pin(f"reef=={release}\n")
        toy.releases("reef")
    cached = list(toy.root.glob("home/.cache/uv/archive-*/*/reef.py"))  # uv installs links to these
    assert len(cached) == 2
    for source in cached:
        os.utime(source, (1e9, 1e9))

    for release in 1, 2:
        toy.pin(f"reef=={release}\n")
        assert toy.releases("reef") == [release]


def test_after_an_upgrade_of_python_it_works_and_the_old_packages_stay(toy, tmp_path, real_python):
    newer = real_python("3.13" if sys.version_info[:2] == (3, 12) else "3.12")
    toy.start("pip", "install", "kelp==1")
    old_site = toy.site
    for link in toy.root.glob(".venv/bin/python*"):
        link.unlink()
        link.symlink_to(tmp_path / "removed")

    assert toy.releases("reef", python=newer, PYTHONPATH=str(tmp_path)) == [1]
    assert f"What you added stays in {old_site}" in toy.said
    assert (old_site / "kelp.py").exists()
    assert "No module named 'kelp'" in toy.run("import kelp", PYTHONPATH=str(tmp_path)).stderr
    assert toy.start("pip", "install", "kelp==1").returncode == 0
    assert toy.releases("kelp") == [1]


def test_a_python_that_is_only_patched_needs_no_network(toy):
    toy.releases("reef")
    mark = toy.root / ".venv/made-by-porpoise.json"
    mark.write_text(json.dumps(json.loads(mark.read_text()) | {"identity": "an earlier build"}))
    assert toy.releases("reef") == [1]
    assert toy.said == ""


def test_an_interrupted_install_is_finished_by_the_next_start(toy):
    assert toy.run("", INTERRUPT="1").returncode == -9
    assert toy.run(PREFIX).stdout == f"{toy.root}/.venv\n"


def test_one_command_repairs_a_damaged_environment(toy):
    toy.start("pip", "install", "kelp==1")
    (toy.site / "reef.py").unlink()
    assert toy.start("--reinstall").returncode == 0
    assert toy.releases("reef", "kelp") == [1, 1]


def test_a_copied_clone_runs_in_its_own_environment_and_keeps_the_users_packages(toy, tmp_path):
    toy.start("pip", "install", "kelp==1")
    original = toy.root
    before = contents(original / ".venv")

    toy.root = shutil.copytree(original, tmp_path / "copy", symlinks=True)
    assert toy.start("reef").stdout == f"{toy.root}/.venv\n"
    assert str(toy.site) in toy.start("pip", "--version").stdout
    assert str(original) not in (toy.root / ".venv/bin/activate").read_text()
    assert toy.releases("kelp") == [1]
    assert contents(original / ".venv") == before


def test_a_link_leads_the_environment_to_another_disk_if_that_is_there(toy, tmp_path):
    disk = tmp_path / "large disk"
    (toy.root / ".venv").symlink_to(disk)
    assert f"link to {disk}" in toy.run("").stderr
    (disk / "lost+found").mkdir(parents=True)
    assert toy.releases("reef") == [1]
    assert (toy.root / ".venv").readlink() == disk
    assert list(disk.glob("lib/*/site-packages/reef.py"))


def test_two_first_starts_at_once_install_once(toy):
    with ThreadPoolExecutor() as pool:
        starts = list(pool.map(toy.run, [PREFIX, PREFIX]))
    assert [start.stdout for start in starts] == [f"{toy.root}/.venv\n"] * 2
    assert sum("installing envs/requirements.txt" in start.stderr for start in starts) == 1
