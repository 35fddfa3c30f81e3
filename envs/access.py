"""Find out, before any work, whether we may change the environment, and if not, why."""

from __future__ import annotations

import os
import pwd
import shlex
from pathlib import Path

from places import Venv
from processes import SetupError


def require_writable(venv: Venv) -> None:
    if not venv.folder.parent.exists():
        raise SetupError(
            f"{venv.name} is a link to {venv.folder}, which does not exist. "
            "Mount its disk, make that folder, or remove the link."
        )
    if not venv.folder.exists():
        if not _is_writable(venv.folder.parent):
            raise SetupError(f"cannot make {venv.name}: {_cause(venv.folder.parent)}.")
        return

    closed = _first_closed_folder(venv.folder)
    if closed is None:
        return
    message = f"{venv.name} needs work, but {_cause(closed)}."
    if closed.stat().st_uid == 0 and not _is_on_read_only_disk(closed):
        message += (
            " That happens after a run with sudo. If it is meant to be yours, take it back with:\n"
            f"    sudo chown -R {_user_name(os.getuid())} {shlex.quote(str(venv.folder))}"
        )
    raise SetupError(message)


def _first_closed_folder(top: Path) -> Path | None:
    """A folder in which we may not write. One run with sudo can leave one at any depth."""
    if not _is_writable(top):
        return top
    for parent, names, _ in os.walk(top):
        for name in names:
            folder = Path(parent, name)
            if name != "lost+found" and not folder.is_symlink() and not _is_writable(folder):
                return folder
    return None


def _cause(closed: Path) -> str:
    if _is_on_read_only_disk(closed):
        return f"{closed} is on a read-only file system"
    owner = closed.stat().st_uid
    if owner != os.getuid():
        return f"{closed} belongs to {_user_name(owner)}, and you may not write in it"
    return f"the permissions of {closed} forbid writing, which `chmod -R u+w` would allow"


def _is_writable(folder: Path) -> bool:
    return os.access(folder, os.W_OK | os.X_OK)


def _is_on_read_only_disk(folder: Path) -> bool:
    return bool(os.statvfs(folder).f_flag & os.ST_RDONLY)


def _user_name(user_id: int) -> str:
    try:
        return pwd.getpwuid(user_id).pw_name
    except KeyError:  # as in a container
        return str(user_id)
