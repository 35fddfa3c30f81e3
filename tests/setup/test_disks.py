"""envs/run where .venv is a link, belongs to another user, or is on a disk without links."""

import os
import pwd
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from toy_project import toy_project

pytestmark = pytest.mark.slow
SYSTEM_PYTHON = "/usr/bin/python3"  # which any user may run
NO_LINKS = """
#include <errno.h>
int symlink(const char *target, const char *link) { errno = EPERM; return -1; }
int symlinkat(const char *target, int folder, const char *link) { errno = EPERM; return -1; }
"""


def test_a_link_to_an_empty_folder_stays_and_the_environment_is_built_there(toy, tmp_path):
    disk = tmp_path / "large disk"
    (disk / "lost+found").mkdir(parents=True)
    (toy.root / ".venv").symlink_to(disk)
    assert toy.releases("reef") == [1]
    toy.pin("reef==2\n")
    assert toy.releases("reef") == [2]
    assert (toy.root / ".venv").readlink() == disk
    assert list(disk.glob("lib/*/site-packages/reef.py"))


def test_a_link_to_a_disk_that_is_not_there_is_named(toy, tmp_path):
    (toy.root / ".venv").symlink_to(tmp_path / "unmounted/venv")
    assert f"is a link to {tmp_path}/unmounted/venv, which does not exist" in toy.run("").stderr
    assert not (tmp_path / "unmounted").exists()


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="preloads a library")
def test_a_file_system_without_links(toy, tmp_path):
    library = tmp_path / "no_links.so"
    compiler = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", library]
    subprocess.run(compiler, input=NO_LINKS, text=True, check=True)
    toy.env["LD_PRELOAD"] = str(library)
    assert toy.releases("reef") == [1]
    assert not any(path.is_symlink() for path in (toy.root / ".venv").rglob("*"))
    assert toy.run("").stderr == ""


def test_when_venv_fails_its_own_cause_is_shown_with_no_advice(tmp_path):
    with toy_project(tmp_path / "a:b") as toy:
        said = toy.run("", PATH=str(tmp_path)).stderr
    assert "contains the PATH separator" in said
    assert said.endswith("Python could not make .venv, see above.\n")


@pytest.mark.skipif(os.getuid() != 0 or not Path(SYSTEM_PYTHON).exists(), reason="changes user")
@pytest.mark.parametrize("part", ["", "bin"], ids=["all of it", "one folder"])
def test_a_venv_that_belongs_to_root_is_named_with_the_remedy(part):
    user = pwd.getpwnam("nobody")
    with tempfile.TemporaryDirectory() as folder, toy_project(Path(folder)) as toy:
        toy.releases("reef")
        subprocess.run(["chown", "-hR", user.pw_name, folder], check=True)
        closed = toy.root / ".venv" / part
        subprocess.run(["chown", "-hR", "root", closed], check=True)
        toy.pin("reef==2\n")
        command = [SYSTEM_PYTHON, "envs/run", "python"]
        done = subprocess.run(
            command, cwd=folder, env=toy.env, user=user.pw_uid, capture_output=True, text=True
        )
        assert done.returncode
        assert f"{closed} belongs to root" in done.stderr
        assert done.stderr.endswith(f"sudo chown -R nobody {folder}/.venv\n")
        assert (toy.site / "reef-1.dist-info").exists()
