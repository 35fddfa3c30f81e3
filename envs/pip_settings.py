"""The user's settings of pip that say where packages come from, for pip and for uv.

No other setting may apply. `user`, `target`, `prefix` or `root` would install elsewhere, and
`constraint`, `dry-run` or `require-hashes` would keep the pins from being installed. So pip gets
none of its files, and only the settings named here. They go in the environment, since a URL may
contain a password, and any user can see a command's arguments.
"""

from __future__ import annotations

import ast
import os
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

from processes import run

# The settings that uv has too, with its variable for each. It reads none of pip's by itself.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}
SOURCE_SETTINGS = {
    *UV_VARIABLES,
    "no-index",
    "keyring-provider",
    "timeout",
    "retries",
    "use-feature",  # by which an older pip trusts the system's certificates
    "cache-dir",
    "no-cache-dir",
}
OTHER_NAMES = {
    "default-timeout": "timeout",
    "pypi-url": "index-url",
}
# These may hold a path, and the installers do not run in the user's working folder.
PATH_SETTINGS = {"cert", "client-cert", "cache-dir"}
PLACE_SETTINGS = {"index-url", "extra-index-url", "find-links"}  # each word is a URL or a path
# `pip config list` obeys these too, and would then list one file alone, or nothing.
LIST_EVERYTHING = {"PIP_USER": "0", "PIP_GLOBAL": "0", "PIP_SITE": "0", "PIP_QUIET": "0"}


def source_settings(python: Path) -> dict[str, str]:
    """The settings from pip's files, as this Python's pip lists them, and from its variables."""
    variables = _without_pip_variables() | LIST_EVERYTHING
    if "PIP_CONFIG_FILE" in os.environ:
        variables["PIP_CONFIG_FILE"] = os.environ["PIP_CONFIG_FILE"]
    listing = run([python, "-m", "pip", "config", "list"], variables).output
    return settings_in(listing, dict(os.environ))


def settings_in(listing: str, variables: dict[str, str]) -> dict[str, str]:
    """`listing` is the output of `pip config list`, and `variables` the user's environment."""
    found = []  # each overrides those before it
    for section in "global", "install":
        for key, quoted in re.findall(rf"^{section}\.([\w-]+)=(.*)$", listing, re.MULTILINE):
            found.append((key, str(ast.literal_eval(quoted))))
    for name, value in variables.items():
        if name.startswith("PIP_"):
            found.append((name.removeprefix("PIP_").lower().replace("_", "-"), value))

    settings = {}
    for key, value in found:
        key = OTHER_NAMES.get(key, key)
        if key not in SOURCE_SETTINGS or not value:  # pip passes over an empty value too
            continue
        if key in PLACE_SETTINGS:
            value = " ".join(map(_as_url, value.split()))
        elif key in PATH_SETTINGS and Path(value).expanduser().exists():
            value = str(Path(value).expanduser().absolute())
        settings[key] = value
    return settings


def pip_variables(settings: dict[str, str]) -> dict[str, str]:
    """The whole environment for a pip that has these settings and no others."""
    variables = _without_pip_variables()
    variables["PIP_CONFIG_FILE"] = os.devnull  # which switches off every file of settings
    variables["PIP_DISABLE_PIP_VERSION_CHECK"] = "1"
    variables["PIP_NO_INPUT"] = "1"  # nobody would see its question for a password
    for key, value in settings.items():
        variables["PIP_" + key.upper().replace("-", "_")] = value
    return variables


def uv_variables(settings: dict[str, str]) -> dict[str, str]:
    """The variables that make uv look for packages where pip would."""
    variables = {}
    for key, name in UV_VARIABLES.items():
        value = settings.get(key, "")
        if key == "find-links":  # the one list that uv divides at commas
            value = ",".join(url.replace(",", "%2C") for url in value.split() if _is_there(url))
        elif key in ("extra-index-url", "trusted-host"):
            value = " ".join(filter(_is_there, value.split()))
        if value:
            variables[name] = value
    return variables


def uv_options(settings: dict[str, str]) -> list[str]:
    """The options for those of pip's settings that uv has no variable for."""
    options = ["--index-strategy", "unsafe-best-match"]  # as pip does, look in every index
    if settings.get("no-index", "").lower() in ("1", "true", "t", "yes", "y", "on"):
        options.append("--no-index")
    return options


def _without_pip_variables() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}


def _as_url(place: str) -> str:
    if "://" in place or place.startswith("file:"):
        return place
    return Path(place).expanduser().absolute().as_uri()


def _is_there(url: str) -> bool:
    """pip passes over a folder that does not exist, and uv does not."""
    if not url.startswith("file:"):
        return True
    return Path(unquote(urlsplit(url).path)).exists()
