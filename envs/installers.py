"""Run pip and uv on .venv, both with the package index that pip is set to use."""

from __future__ import annotations

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ENVS = Path(__file__).resolve().parent
ROOT = ENVS.parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / "bin" / "python")
# Nothing is compiled: a missing wheel must not turn into a build of LLVM's bindings. The one
# exception is pure Python, and has no wheel at all.
WHEELS_ONLY = ["--only-binary", ":all:", "--no-binary", "connection-pool"]
INSTALL_UV = ["install", *WHEELS_ONLY, "--requirement", str(ENVS / "requirements-installer.txt")]
# uv reads none of pip's settings. These are the ones that say where packages come from. They go in
# the environment, since a URL may contain a password and any user can see a command's arguments.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def pip(*arguments: str) -> subprocess.CompletedProcess[str]:
    return run([PYTHON, "-m", "pip", *arguments])


def uv(*arguments: str) -> subprocess.CompletedProcess[str]:
    # A .venv that uv has made has no pip, which would list the settings in its variables.
    listing = [pip("config", "list").stdout] + [
        f":env:.{name[4:].lower().replace('_', '-')}={value!r}"
        for name, value in os.environ.items()
        if name.startswith("PIP_")
    ]
    options, variables = uv_settings("\n".join(listing))
    command = [find_uv() or "uv", "pip", *arguments, *options, "--quiet", "--no-config"]
    return run([*command, "--python", PYTHON], variables)


def find_uv() -> str | None:
    """The pinned uv if it is installed, and otherwise the user's own."""
    return shutil.which("uv", path=VENV / "bin") or shutil.which("uv")


def uv_settings(listing: str) -> tuple[list[str], dict[str, str]]:
    """uv's options and environment variables for what `pip config list` has printed."""
    settings = {
        key: str(ast.literal_eval(value))
        for section in ("global", "install", ":env:")  # each overrides those before it
        for key, value in re.findall(rf"^{section}\.([\w-]+)=(.*)$", listing, re.MULTILINE)
    }
    options = ["--index-strategy", "unsafe-best-match"]  # as pip does, look in every index
    for key, separator in ("extra-index-url", " "), ("find-links", ","), ("trusted-host", " "):
        places = filter(_is_there, settings.get(key, "").split())
        settings[key] = separator.join(
            Path(place).as_uri() if place.startswith("/") else place.replace(",", "%2C")
            for place in places
        )
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    return options, {name: settings[key] for key, name in UV_VARIABLES.items() if settings.get(key)}


def _is_there(place: str) -> bool:
    """pip passes over a folder that does not exist, and uv does not."""
    return not place.startswith(("/", "file://")) or Path(place.removeprefix("file://")).exists()


def run(
    command: list[str], variables: dict[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    # pip would take a package on PYTHONPATH for one that is installed.
    environment = os.environ | {"PYTHONPATH": ""} | (variables or {})
    try:
        return subprocess.run(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
    except OSError as error:
        return subprocess.CompletedProcess(command, 1, f"{command[0]}: {error.strerror}")


def say(news: str) -> None:
    print(f"envs/run: {news}", file=sys.stderr)
