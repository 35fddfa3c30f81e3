"""envs/run where `python3` is unsupported, or cannot make a venv. The Pythons are real."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

import pytest
from uv import find_uv_bin

from toy_project import OUR_PYTHON, toy_project

pytestmark = pytest.mark.slow
LINE = "import reef, platform; print(platform.python_version())"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="copies a Python")


@pytest.fixture(scope="module", params=["3.9", "3.14"])
def unsupported(request, real_python):
    return real_python(request.param)


@pytest.fixture
def laptop(tmp_path):
    """Starts the toy project with only the given programs on PATH. uv can download nothing."""
    for folder in "bin", "home", "project":
        (tmp_path / folder).mkdir()
    (tmp_path / "downloads.json").write_text("{}")
    with toy_project(tmp_path / "project") as toy:
        toy.env |= {
            "PATH": str(tmp_path / "bin"),
            "HOME": str(tmp_path / "home"),
            "UV_PYTHON_DOWNLOADS_JSON_URL": str(tmp_path / "downloads.json"),
        }

        def run(programs, **variables):
            for name, program in programs.items():
                (tmp_path / "bin" / name).unlink(missing_ok=True)
                (tmp_path / "bin" / name).symlink_to(program)
            return toy.run(LINE, python=tmp_path / "bin/python3", **variables)

        run.env = toy.env
        yield run


def copy_of_our_python(folder, *without):
    library, ours = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    ignore = shutil.ignore_patterns("site-packages", "test", "__pycache__", "config-*", *without)
    shutil.copytree(library, folder / library.relative_to(ours), ignore=ignore)
    for shared in ours.glob("lib/*.so*") if ours != Path("/usr") else ():
        shutil.copy(shared, folder / "lib")
    (folder / "bin").mkdir(exist_ok=True)
    (folder / "bin/python3").symlink_to(Path(shutil.copy(OUR_PYTHON, folder / "bin")).name)


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    """uv's list of Pythons, with a copy of ours as the only one."""
    folder, (major, minor, patch, *_) = tmp_path_factory.mktemp("download"), sys.version_info
    copy_of_our_python(folder / "python")
    with tarfile.open(folder / "python.tar.gz", "w:gz", compresslevel=0) as archive:
        archive.add(folder / "python", "python")
    entry = {"name": "cpython", "os": "linux", "libc": "gnu", "prerelease": "", "variant": None}
    entry |= {"arch": {"family": platform.machine(), "variant": None}, "sha256": None}
    entry |= {"major": major, "minor": minor, "patch": patch}
    entry["url"] = (folder / "python.tar.gz").as_uri()
    return json.dumps({f"cpython-{platform.python_version()}-linux-gnu": entry})


def assert_ran_on_ours(done):
    assert done.stdout == f"{platform.python_version()}\n", done.stderr
    assert all(line.startswith("envs/run: ") for line in done.stderr.splitlines())


@pytest.mark.parametrize("name", [f"python3.{sys.version_info.minor}", "python"])
def test_a_supported_python_beside_python3_is_used_and_the_venv_is_reused(
    laptop, unsupported, name
):
    done = laptop({"python3": unsupported, name: OUR_PYTHON})
    assert_ran_on_ours(done)
    assert "download" not in done.stderr
    again = laptop({})
    assert (again.stdout, again.stderr) == (done.stdout, "")


@linux_only
def test_with_no_supported_python_uv_downloads_one(laptop, unsupported, downloads, tmp_path):
    (tmp_path / "downloads.json").write_text(downloads)
    done = laptop({"python3": unsupported})
    assert_ran_on_ours(done)
    assert "found no Python 3.11 to 3.13, so asking uv to download one" in done.stderr


@linux_only
@pytest.mark.parametrize("cause", ["forbidden", "failing"])
def test_without_a_download_one_command_mends_it(laptop, unsupported, downloads, tmp_path, cause):
    if cause == "forbidden":
        (settings := tmp_path / "home/.config/uv/uv.toml").parent.mkdir(parents=True)
        settings.write_text('python-downloads = "never"')
    listed = downloads if cause == "forbidden" else downloads.replace("python.tar", "gone.tar")
    (tmp_path / "downloads.json").write_text(listed)
    done = laptop({"python3": unsupported})
    assert done.returncode
    assert len(done.stderr.splitlines()) < 12

    (tmp_path / "downloads.json").write_text(downloads)
    command = re.sub(r"3\.13$", f"3.{sys.version_info.minor}", done.stderr.splitlines()[-1])
    subprocess.run(command, shell=True, env=laptop.env, cwd=tmp_path, check=True)
    assert_ran_on_ours(laptop({}))


@linux_only
def test_without_the_venv_package_a_uv_on_path_is_used_or_the_package_is_named(laptop, tmp_path):
    copy_of_our_python(tmp_path, "ensurepip")
    stopped = laptop({})
    assert stopped.stderr.endswith("sudo apt install python3-venv\n")
    assert_ran_on_ours(laptop({"uv": find_uv_bin()}))
