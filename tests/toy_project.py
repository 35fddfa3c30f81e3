"""A toy project with our envs/, whose index is served on this machine."""

import os
import shutil
import subprocess
import sys
import zipfile
from base64 import b64encode
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from project import ROOT

LOGIN = "diver:s3cret"
OUR_PYTHON = Path(sys.executable).resolve()
REAL_UV = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "toy"
version = "1"
dependencies = ["reef"]
"""
BACKEND = """
import shutil
def build_editable(folder, config_settings=None, metadata_directory=None):
    return shutil.copy("toy-1-py3-none-any.whl", folder).rpartition("/")[2]
build_wheel = build_editable
"""
# The real uv, unless it is told to fail, or to kill envs/run once the pins seem to be in place.
UV = f"""#!/bin/sh
[ -z "$BREAK_UV" ] && "{REAL_UV}" "$@" || exit
if [ -n "$INTERRUPT" ] && rm .venv/lib/*/site-packages/reef.py; then kill -9 $PPID; fi
"""
# Each package has a module and a program of its name. The program prints where its Python is.
MODULE = """
import sys
version = {version}
def main():
    print(sys.prefix)
"""
SOURCES = {
    "pyproject.toml": PYPROJECT,
    "backend.py": BACKEND,
    "envs/requirements.txt": "reef==1\n",
    "envs/requirements-dev.txt": "",
    "envs/requirements-installer.txt": "uv==1\n",
    "envs/requirements-slurm.txt": "plugin==1\n",
}


class Index(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.headers["Authorization"] == f"Basic {b64encode(LOGIN.encode()).decode()}":
            super().do_GET()
        else:
            self.send_error(401)


def write_wheel(folder, name, version, files, more=""):
    info = f"{name}-{version}.dist-info"
    files |= {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{more}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*files, f"{info}/RECORD"])
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        for file, text in files.items():
            entry = zipfile.ZipInfo(file)
            entry.external_attr = 0o100755 << 16  # an executable file
            wheel.writestr(entry, text)


def write_index(folder):
    write_wheel(folder / "uv", "uv", 1, {"uv-1.data/scripts/uv": UV})
    for name in "reef", "kelp", "sand", "plugin":
        for version in 1, 2:
            files = {
                f"{name}.py": MODULE.format(version=version),
                f"{name}-{version}.dist-info/entry_points.txt": (
                    f"[console_scripts]\n{name} = {name}:main\n"
                ),
            }
            write_wheel(folder / name, name, version, files)


class Toy:
    """It pins reef 1. The index has releases 1 and 2 of reef, kelp, sand and plugin."""

    def __init__(self, root, index, env):
        self.root = root
        self.index = index
        self.env = env

    def start(self, *command, python=OUR_PYTHON, **variables):
        """Have a Python start envs/run with this command."""
        return subprocess.run(
            [python, "envs/run", *command],
            cwd=self.root,
            env=self.env | variables,
            capture_output=True,
            text=True,
        )

    def run(self, line, **options):
        """Run a line of Python through envs/run."""
        return self.start("python", "-c", line, **options)

    def releases(self, *names, **options):
        """Import these packages through envs/run. What that said is then in `said`."""
        line = "; ".join(f"import {name}; print({name}.version)" for name in names)
        done = self.run(line, **options)
        assert done.returncode == 0, done.stderr
        self.said = done.stderr
        return [int(word) for word in done.stdout.split()]

    def pin(self, text, file="requirements.txt"):
        (self.root / "envs" / file).write_text(text)

    @property
    def site(self):
        (folder,) = self.root.glob(".venv/lib/*/site-packages")
        return folder

    def installer_of(self, name):
        (file,) = self.site.glob(f"{name}-*/INSTALLER")
        return file.read_text().strip()


@contextmanager
def toy_project(root):
    shutil.copytree(ROOT / "envs", root / "envs", ignore=shutil.ignore_patterns("*.txt"))
    (root / "home").mkdir()
    for name, text in SOURCES.items():
        (root / name).write_text(text)
    write_wheel(root, "toy", 1, {"toy.py": ""}, "Requires-Dist: reef\n")
    write_index(root / "index")

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Index, directory=root / "index")) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        address = f"127.0.0.1:{server.server_port}"
        index = f"http://{LOGIN}@{address}"
        env = {
            "PATH": os.defpath,
            "HOME": str(root / "home"),
            "HTTPS_PROXY": f"http://{address}",  # which refuses, so no other index can be reached
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_EXTRA_INDEX_URL": index,
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PIP_RETRIES": "0",
            "UV_DEFAULT_INDEX": index,
            "UV_HTTP_RETRIES": "0",
        }
        try:
            yield Toy(root, index, env)
        finally:
            server.shutdown()
