"""Refuse a law that uses a file which no rule watches, since an edit would rerun nothing."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from porpoise.errors import InputError
from porpoise.files.folders import watched_files

LIBRARY = Path(__file__).resolve().parent.parent
# What lies in these is installed, and is no part of a study.
INSTALLED = [
    LIBRARY,
    *(Path(folder).resolve() for folder in (sys.prefix, sys.base_prefix)),
    *map(Path, ["/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share"]),
]


@contextmanager
def files_read_by(folder: Path) -> Iterator[list[Path]]:
    """Give a list, which gains each file that code in this folder reads during the block."""
    read: list[Path] = []
    is_recording = True

    def record(event: str, arguments: tuple[Any, ...]) -> None:
        if not is_recording or event != "open":
            return
        file, _, flags = arguments
        is_read = not isinstance(file, int) and not flags & os.O_WRONLY
        if is_read and _is_called_from(folder, sys._getframe(1)):
            read.append(Path(os.fsdecode(file)).absolute())

    sys.addaudithook(record)  # which Python offers no way to remove
    try:
        yield read
    finally:
        is_recording = False


def _is_called_from(folder: Path, frame: FrameType | None) -> bool:
    """Whether the folder's code asked for this, and neither an import nor porpoise itself."""
    while frame:
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib") or Path(file).is_relative_to(LIBRARY):
            return False
        if Path(file).absolute().is_relative_to(folder.absolute()):
            return True
        frame = frame.f_back
    return False


def require_tracked(law: Path, imported: list[ModuleType], read: list[Path]) -> None:
    """Raise InputError if one of these is neither installed nor among the files beside the law."""
    tracked = [*INSTALLED, *(file.resolve() for file in watched_files(law.parent))]

    def is_tracked(file: Path) -> bool:
        is_installed = "site-packages" in file.parts or "dist-packages" in file.parts
        return is_installed or any(map(file.resolve().is_relative_to, tracked))

    for module in imported:
        file = vars(module).get("__file__")  # a module that is built in has none
        if file and not is_tracked(Path(file)):
            raise InputError(
                f"{law}:1: imports {file}, an edit to which would go unnoticed. Move it to "
                f"{law.parent}, under a name that starts with an underscore"
            )
    for file in read:
        if file.is_file() and not is_tracked(file):
            raise InputError(
                f"{law}:1: reads {file}, an edit to which would go unnoticed. Move it to "
                f"{law.parent}, or put a link to it there, under a name that starts with no dot"
            )
