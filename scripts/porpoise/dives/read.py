"""Read a dive log, whose kind is told by its content and not by its name."""

import logging
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from io import BytesIO, TextIOWrapper
from pathlib import Path
from typing import IO

from porpoise.dives.archives import Unpacker
from porpoise.dives.columns import Hints
from porpoise.dives.delimited import read_csv
from porpoise.dives.fit import read_fit
from porpoise.dives.kinds import text_of
from porpoise.dives.markup import read_xml
from porpoise.dives.profile import Dive, PastLimit, Unread
from porpoise.dives.quantities import METRES, SECONDS
from porpoise.errors import InputError, require
from porpoise.validation import limits

logger = logging.getLogger("porpoise")

FIT_MARK = slice(8, 12)  # where a FIT file has the bytes ".FIT"
_XML_START = re.compile(r"\s*<")


def read_dives(
    path: str | os.PathLike[str],
    *,
    time_column: str | None = None,
    depth_column: str | None = None,
    time_unit: str | None = None,
    depth_unit: str | None = None,
) -> list[Dive]:
    """Read the dives of a FIT, UDDF, XML or CSV log, or of an archive of logs.

    Each dive's note is also logged as a warning. The keywords are for a CSV whose header does not
    give its columns or units.

    Parameters
    ----------
    path : str or path-like
        The file. Its kind is told by its content.
    time_column, depth_column : str, optional
        The headings of those columns.
    time_unit : {"s", "ms", "min", "h"}, optional
        By default seconds are assumed, with a note.
    depth_unit : {"m", "cm", "mm", "ft"}, optional
        By default metres are assumed, with a note, and the dive's ``has_depth_unit`` is False.

    Returns
    -------
    list of Dive
        The dives in the file's order, including those that cannot be used. A file of an archive
        that cannot be read gives one more at the end, whose note says why.

    Raises
    ------
    InputError
        If the file is cut short, of another kind, or past a limit on its size.
    """
    require(time_unit in (None, *SECONDS), "time_unit", time_unit, f"one of {', '.join(SECONDS)}")
    require(depth_unit in (None, *METRES), "depth_unit", depth_unit, f"one of {', '.join(METRES)}")
    hints = Hints(time_column, depth_column, time_unit, depth_unit)
    try:
        dives = dives_in(Path(path), hints)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    warn_of(str(path), dives)
    return dives


def warn_of(name: str, dives: list[Dive]) -> None:
    """Log the notes of the dives of the log with this name: each once, however many have it."""
    numbers_by_note: dict[str, list[int]] = {}
    for number, dive in enumerate(dives, 1):
        if dive.note:
            numbers_by_note.setdefault(dive.note, []).append(number)
    for note, (first, *others) in numbers_by_note.items():
        which = name
        if len(dives) > 1:
            which += f", dive {first}"
        if others:
            which += f" and {len(others)} more"
        logger.warning("%s: %s", which, note)


def dives_in(path: Path, hints: Hints) -> list[Dive]:
    """The dives of a log or an archive, with no warnings logged.

    Its errors do not name the file. They quote nothing from it either, since a log is personal.
    """
    try:
        if not path.is_file():
            raise InputError("there is no such file, or it is not an ordinary one")
        if path.stat().st_size > limits.MAX_LOG_BYTES:
            raise PastLimit(limits.MAX_LOG_BYTES, "bytes for a log")
        with path.open("rb") as file:
            return _dives_of_all(Unpacker().files_in(file), hints)
    except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError):
        raise InputError("the compressed file is cut short or damaged") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or 'it is damaged'}") from None


def _dives_of_all(files: Iterator[IO[bytes]], hints: Hints) -> list[Dive]:
    """The dives of all the files of a log, which has several if it is an archive.

    A file that cannot be read stops no other, and is listed last as `Unread`. Raises InputError if
    no file can be read, or if together they are past a limit.
    """
    dives: list[Dive] = []
    faults: dict[int, str] = {}  # by the number of the file, from 1
    sample_count = 0
    file_count = 0
    for file in files:
        file_count += 1
        own: list[Dive] = []
        try:
            for dive in _dives_of_one(file, hints):
                own.append(dive)
                sample_count += dive.samples_read
                _require_within_limits(len(dives) + len(own), sample_count)
        except PastLimit:
            raise
        except InputError as error:
            faults[file_count] = str(error)  # and its dives so far are not trusted
            continue
        if not own:
            faults[file_count] = "no dive: it contains none"
        dives += own

    if file_count > 1:
        reasons = [f"file {number} of the archive: {fault}" for number, fault in faults.items()]
    else:
        reasons = list(faults.values())
    if not dives:
        raise InputError(reasons[0] if reasons else "the archive is empty")
    return dives + [Unread.because(reason) for reason in reasons]


def _require_within_limits(dive_count: int, sample_count: int) -> None:
    if dive_count > limits.MAX_DIVES:
        raise PastLimit(limits.MAX_DIVES, "dives for a log")
    if sample_count > limits.MAX_LOG_SAMPLES:
        raise PastLimit(limits.MAX_LOG_SAMPLES, "samples for a log")


def _dives_of_one(file: IO[bytes], hints: Hints) -> Iterator[Dive]:
    """Tell the kind of a file that is no archive, and pass it to the reader of that kind."""
    raw = file.read()
    if not raw:
        raise InputError("it is empty")
    if raw[FIT_MARK] == b".FIT":
        if len(raw) > limits.MAX_FIT_BYTES:
            raise PastLimit(limits.MAX_FIT_BYTES, "bytes for a FIT file")
        return read_fit(BytesIO(raw))

    text = text_of(raw)
    # This takes any ending of a line. So does a StringIO, but that needs four times the memory.
    stream = TextIOWrapper(BytesIO(text.encode()), encoding="utf-8")
    return read_xml(stream) if _XML_START.match(text) else read_csv(stream, hints)
