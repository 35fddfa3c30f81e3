"""envs/run with the real uv and pip, on a toy project whose index is served on this machine."""

import os
import shutil
import subprocess
import sys
import zipfile
from base64 import b64encode
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from uv import find_uv_bin

from project import ROOT

LOGIN = "diver:s3cret"
PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "toy"
version = "1"
dependencies = ["reef"]
[dependency-groups]
build = []
"""
BACKEND = """
import shutil
def build_editable(folder, config_settings=None, metadata_directory=None):
    return shutil.copy("toy-1-py3-none-any.whl", folder).rpartition("/")[2]
build_wheel = build_editable
"""
# The real uv, which first notes its arguments, and fails when it is told to.
UV = f"""#!/bin/sh
echo "$@" >> uv-arguments
[ -z "$BREAK_UV" ] && exec "{find_uv_bin()}" "$@"
"""


class Index(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.headers["Authorization"] == f"Basic {b64encode(LOGIN.encode()).decode()}":
            super().do_GET()
        else:
            self.send_error(401)


def write_wheel(folder, name, version, files):
    info = f"{name}-{version}.dist-info"
    files |= {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*files, f"{info}/RECORD"])
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        for file, text in files.items():
            (entry := zipfile.ZipInfo(file)).external_attr = 0o100755 << 16
            wheel.writestr(entry, text)


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    """Runs a line of Python through envs/run. Another `reef` is on PYTHONPATH, beside `mine`."""
    root = tmp_path_factory.mktemp("toy")
    shutil.copytree(ROOT / "envs", root / "envs", ignore=shutil.ignore_patterns("*.txt"))
    texts = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND}
    texts |= {"envs/requirements.txt": "reef==1\n", "envs/requirements-dev.txt": ""}
    texts |= {"envs/requirements-installer.txt": "uv==1\n"}
    texts |= {"site/reef.py": "version = 'foreign'", "site/mine.py": ""}
    (root / "site").mkdir()
    for name, text in texts.items():
        (root / name).write_text(text)
    write_wheel(root, "toy", 1, {"toy.py": ""})
    write_wheel(root / "index/uv", "uv", 1, {"uv-1.data/scripts/uv": UV})
    for name in "reef", "kelp", "sand":
        for version in 1, 2:
            write_wheel(root / "index" / name, name, version, {f"{name}.py": f"{version=}"})

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Index, directory=root / "index")) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        env = {name: os.environ[name] for name in ("PATH", "HOME")} | {
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_INDEX_URL": f"http://{LOGIN}@127.0.0.1:{server.server_port}",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "XDG_CACHE_HOME": str(root / "cache"),
            "PYTHONPATH": str(root / "site"),
        }

        def run(line, extra_pins=None, **variables):
            if extra_pins:  # in place, so that the venv is not built again
                program = "import install, pathlib; install.install(pathlib.Path('extra.txt'))"
                (root / "extra.txt").write_text(extra_pins)
                (root / ".venv/extra.txt").unlink(missing_ok=True)
                line = f"import sys; sys.path.append('envs'); {program}; {line}"
            command = [sys.executable, "envs/run", "python", "-c", line]
            options = {"cwd": root, "env": env | variables, "text": True}
            return subprocess.run(command, capture_output=True, **options)

        run.first = run("import reef, mine, toy; print(reef.version)")
        run.uv_arguments = (root / "uv-arguments").read_text()
        run.installer_of = lambda name: next(
            root.glob(f".venv/lib/*/*/{name}-*/INSTALLER")
        ).read_text()
        yield run
        server.shutdown()


def test_the_pins_win_over_pythonpath_whose_other_modules_still_import(toy):
    assert toy.first.stdout == "1\n", toy.first.stderr


def test_uv_installs_from_pips_index_and_its_password_is_in_no_argument(toy):
    assert toy.installer_of("reef").strip() == toy.installer_of("toy").strip() == "uv"
    assert "--only-binary" in toy.uv_arguments
    assert "s3cret" not in toy.uv_arguments


def test_pip_takes_over_if_uv_fails(toy):
    done = toy("import kelp; print(kelp.version)", "kelp==1\n", BREAK_UV="1")
    assert done.stdout == "1\n", done.stderr
    assert toy.installer_of("kelp").strip() == "pip"


def test_a_pin_with_no_wheel_gets_a_stand_in_that_is_named(toy):
    done = toy("import sand; print(sand.version)", "sand==7\n")
    assert done.stdout == "2\n", done.stderr
    assert "so using untested sand==2" in done.stderr


def test_with_no_wheel_at_all_the_cause_is_shown(toy):
    said = toy("", "coral==1\n").stderr
    assert "No matching distribution found for coral==1" in said
    assert "has no wheel for Python" in said
