"""Which porpoise is installed, and the files that tell a study's co-authors so."""

import json
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit, urlunsplit

from porpoise import __version__

BY_NAME = (
    "Do not `pip install porpoise` by name, which on the package index belongs to an unrelated "
    "project."
)


class Release(NamedTuple):
    version: str
    url: str = ""  # of the git repository, if the package was installed from one
    commit: str = ""


def installed_release() -> Release:
    """This copy's version, with its repository and commit if pip or uv installed it from git."""
    with suppress(PackageNotFoundError, ValueError, KeyError):
        installed = distribution("porpoise")
        origin = json.loads(installed.read_text("direct_url.json") or "{}")
        # A checkout on the path can hide an installed copy, whose record is then not ours.
        is_this_copy = Path(str(installed.locate_file("porpoise"))).resolve() == _library()
        if is_this_copy and origin["vcs_info"]["vcs"] == "git":
            url = without_secrets(origin["url"])
            return Release(__version__, url, origin["vcs_info"]["commit_id"])
    return Release(__version__)


def without_secrets(url: str) -> str:
    """Remove all that could hold a password or a token: the login, the query and the fragment.

    Only the user `git` of an SSH address stays, since it is no secret and the address needs it.
    """
    parts = urlsplit(url)
    login, _, host = parts.netloc.rpartition("@")
    if parts.scheme == "ssh" and login.partition(":")[0] == "git":
        host = f"git@{host}"
    return urlunsplit((parts.scheme, host, parts.path, "", ""))


def study_requirements(release: Release, pins: str) -> str:
    """The text of a study's requirements.txt. `pins` is that of envs/requirements.txt."""
    lines = [f"# This study was started with porpoise {release.version}.", f"# {BY_NAME}"]
    if release.url:
        lines.append(f"porpoise @ git+{release.url}@{release.commit}")
    else:
        lines += [
            "# That copy was not installed from a git URL. Fill in this line, and remove its #:",
            "# porpoise @ git+https://<host>/<owner>/porpoise@<commit>",
        ]
    lines += ["", "# The versions with which that release was tested."]
    lines += [line for line in pins.splitlines() if not line.startswith("#")]
    return "\n".join(lines) + "\n"


def study_readme(release: Release) -> str:
    if release.url:
        origin = f"That is commit {release.commit} of <{release.url}>."
    else:
        origin = (
            "It was not installed from a git URL, so first fill in its line in `requirements.txt`."
        )
    return f"""\
# A study made with porpoise

This study was started with porpoise {release.version}.
{origin}

To get the same version and the same results, run these in a new Python environment:

```sh
pip install -r requirements.txt
snakemake --cores all        # writes figures/ and results/, with the page results/index.html
snakemake --cores all check  # fails if a number differs from config/claims.tsv
```

{BY_NAME}

The divers and the settings are in `config/`. After you change them on purpose, build again and run
`porpoise accept`. If you move to another version, change `requirements.txt` and this file.
"""


def _library() -> Path:
    return Path(__file__).resolve().parents[1]
