"""A toy project with our envs/, whose index is served on this machine."""

import os
import shutil
import subprocess
import zipfile
from base64 import b64encode
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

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


@contextmanager
def toy_project(root):
    """Gives a function that has a Python start envs/run, to run a line in the toy's .venv."""
    shutil.copytree(ROOT / "envs", root / "envs", ignore=shutil.ignore_patterns("*.txt"))
    texts = {"pyproject.toml": PYPROJECT, "backend.py": BACKEND}
    texts |= {"envs/requirements.txt": "reef==1\n", "envs/requirements-dev.txt": ""}
    texts |= {"envs/requirements-installer.txt": "uv==1\n"}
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
        }

        def start(python, line, **variables):
            command = [python, "envs/run", "python", "-c", line]
            options = {"cwd": root, "env": env | variables, "text": True}
            return subprocess.run(command, capture_output=True, **options)

        start.env = env
        yield start
        server.shutdown()
