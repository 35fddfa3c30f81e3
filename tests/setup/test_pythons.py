"""envs/run where `python3` is unsupported, or cannot make a venv. The Pythons are real."""

import ensurepip
import json
import platform
import shutil
import sys
import sysconfig
import tarfile
from pathlib import Path

import pytest

from toy_project import OUR_PYTHON, REAL_UV, toy_project

pytestmark = pytest.mark.slow
LINE = "import reef, platform; print(platform.python_version())"
BUNDLED_PIPS = list(Path(ensurepip.__file__).parent.glob("_bundled/pip-*.whl"))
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

        run.toy = toy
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
    again = laptop({})
    assert (again.stdout, again.stderr) == (done.stdout, "")


@linux_only
def test_with_no_supported_python_uv_downloads_one(laptop, unsupported, downloads, tmp_path):
    (tmp_path / "downloads.json").write_text(downloads)
    done = laptop({"python3": unsupported})
    assert_ran_on_ours(done)
    assert "asking uv to find or download a supported Python" in done.stderr
    assert ".venv" in laptop.toy.start("pip", "--version").stdout


def test_if_no_python_can_be_downloaded_uv_says_why(laptop, unsupported):
    done = laptop({"python3": unsupported}, UV_PYTHON_DOWNLOADS="never")
    assert done.returncode
    assert "No interpreter found for Python >=3.11" in done.stderr


@linux_only
def test_on_debian_with_only_uv_its_own_settings_name_the_mirror(laptop, tmp_path):
    copy_of_our_python(tmp_path, "ensurepip")
    assert laptop({}).stderr.endswith("sudo apt install python3-venv\n")

    toy = laptop.toy
    del toy.env["UV_DEFAULT_INDEX"], toy.env["PIP_EXTRA_INDEX_URL"]
    (tmp_path / "home/.config/uv").mkdir(parents=True)
    (tmp_path / "home/.config/uv/uv.toml").write_text(f'index-url = "{toy.index}"')
    assert_ran_on_ours(laptop({"uv": REAL_UV}))


@linux_only
@pytest.mark.skipif(not BUNDLED_PIPS, reason="needs a wheel of pip")
def test_on_debian_with_only_pip_its_own_settings_name_the_mirror(laptop, tmp_path):
    copy_of_our_python(tmp_path, "ensurepip")
    (library,) = tmp_path.glob("lib*/python3*/os.py")
    shutil.unpack_archive(BUNDLED_PIPS[0], library.with_name("site-packages"), "zip")

    toy = laptop.toy
    (toy.root / "index/pip").mkdir()
    shutil.copy(BUNDLED_PIPS[0], toy.root / "index/pip")
    del toy.env["UV_DEFAULT_INDEX"], toy.env["PIP_EXTRA_INDEX_URL"]
    assert_ran_on_ours(laptop({}, PIP_INDEX_URL=toy.index))
    assert ".venv" in toy.start("pip", "--version").stdout
