"""Read a dive log, whose kind is told by its content and not by its name."""

import logging
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from io import TextIOWrapper
from pathlib import Path
from typing import IO

from porpoise.dives.archives import Unpacker
from porpoise.dives.columns import Hints
from porpoise.dives.delimited import read_csv
from porpoise.dives.fit import read_fit
from porpoise.dives.kinds import refuse_other_kinds
from porpoise.dives.markup import read_xml
from porpoise.dives.profile import Dive, PastLimit, Unread
from porpoise.dives.quantities import METRES, SECONDS
from porpoise.errors import InputError, require
from porpoise.files.text import decoding_of
from porpoise.validation import limits

logger = logging.getLogger("porpoise")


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
        By default metres are assumed, with a note.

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
    try:
        dives = dives_in(Path(path), Hints(time_column, depth_column, time_unit, depth_unit))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    warn_of(str(path), dives)
    return dives


def warn_of(name: str, dives: list[Dive]) -> None:
    """Log each note once, however many dives have it."""
    numbers: dict[str, list[int]] = {}
    for number, dive in enumerate(dives, 1):
        numbers.setdefault(dive.note, []).append(number)
    for note, (first, *others) in numbers.items():
        if note:
            which = f", dive {first}" * (len(dives) > 1) + f" and {len(others)} more" * bool(others)
            logger.warning("%s%s: %s", name, which, note)


def dives_in(path: Path, hints: Hints) -> list[Dive]:
    """Its errors quote nothing from the file, which is personal."""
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
    """A file of an archive that cannot be read stops no other, and is listed last."""
    dives: list[Dive] = []
    faults, samples, number = {}, 0, 0
    for number, file in enumerate(files, 1):
        first = len(dives)
        try:
            for dive in _parsed(file, hints):
                dives.append(dive)
                samples += dive.samples_read
                if len(dives) > limits.MAX_DIVES:
                    raise PastLimit(limits.MAX_DIVES, "dives for a log")
                if samples > limits.MAX_LOG_SAMPLES:
                    raise PastLimit(limits.MAX_LOG_SAMPLES, "samples for a log")
            if len(dives) == first:
                raise InputError("no dive: it contains none")
        except PastLimit:
            raise
        except InputError as error:
            faults[number] = str(error)
            del dives[first:]
    reasons = [
        f"file {n} of the archive: {fault}" if number > 1 else fault for n, fault in faults.items()
    ]
    if not dives:
        raise InputError(reasons[0] if reasons else "the archive is empty")
    return dives + [Unread.because(reason) for reason in reasons]


def _parsed(file: IO[bytes], hints: Hints) -> Iterator[Dive]:
    head, size = file.read(2**16), file.seek(0, os.SEEK_END)
    file.seek(0)
    if not head:
        raise InputError("it is empty")
    if head[8:12] == b".FIT":
        if size > limits.MAX_FIT_BYTES:
            raise PastLimit(limits.MAX_FIT_BYTES, "bytes for a FIT file")
        yield from read_fit(file)
        return
    # The bytes decide, since some XML declares another encoding than it has.
    decoding = decoding_of(head)
    refuse_other_kinds(head, text := head.decode(*decoding))
    with TextIOWrapper(file, *decoding) as stream:
        yield from read_xml(stream) if text.lstrip().startswith("<") else read_csv(stream, hints)
