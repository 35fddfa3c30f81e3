"""Read a dive log, whose kind is told by its content and not by its name."""

import bz2
import codecs
import gzip
import io
import json
import logging
import os
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from porpoise.calls import limits
from porpoise.dives.columns import Hints
from porpoise.dives.delimited import read_csv
from porpoise.dives.fit import read_fit
from porpoise.dives.markup import read_xml
from porpoise.dives.profile import Dive
from porpoise.dives.quantities import METRES, SECONDS
from porpoise.errors import InputError, require

logger = logging.getLogger("porpoise")


def read_dives(
    path: str | os.PathLike[str],
    *,
    time_column: str | None = None,
    depth_column: str | None = None,
    time_unit: str | None = None,
    depth_unit: str | None = None,
) -> list[Dive]:
    """The dives of a FIT, UDDF, Subsurface XML or CSV file, in its order, empty ones included.

    The keywords are for a CSV that does not say. Each dive's note is also logged as a warning.
    Raises InputError if the file is cut short, of an unknown kind, or past a limit.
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
    """Once for each note, however many dives have it."""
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
        _require_size(path.stat().st_size, limits.MAX_LOG_BYTES, "a log")
        with path.open("rb") as file:
            return _within_limits(_parsed(_unpacked(file), hints))
    except (EOFError, zlib.error):
        raise InputError("the compressed file is cut short or damaged") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or 'it is damaged'}") from None


def _require_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"it is past the limit of {limit:,} bytes for {what}")


def _unpacked(file: IO[bytes]) -> IO[bytes]:
    start = file.read(3)
    file.seek(0)
    if start not in (b"BZh", b"\x1f\x8b\x08"):
        return file
    with bz2.open(file) if start == b"BZh" else gzip.open(file) as packed:
        content = packed.read(limits.MAX_UNPACKED_BYTES + 1)
    _require_size(len(content), limits.MAX_UNPACKED_BYTES, "a compressed log, once unpacked")
    return io.BytesIO(content)


def _parsed(file: IO[bytes], hints: Hints) -> Iterator[Dive]:
    head, size = file.read(2**16), file.seek(0, os.SEEK_END)
    file.seek(0)
    if not head:
        raise InputError("it is empty")
    if head[8:12] == b".FIT":
        _require_size(size, limits.MAX_FIT_BYTES, "a FIT file")
        yield read_fit(file)
        return
    # The bytes decide, since some XML declares another encoding than it has.
    encoding: str = json.detect_encoding(head)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        text = head.decode(encoding := "cp1252" if encoding == "utf-8" else encoding, "replace")
    with io.TextIOWrapper(file, encoding, "replace") as stream:
        yield from read_xml(stream) if text.lstrip().startswith("<") else read_csv(stream, hints)


def _within_limits(dives: Iterable[Dive]) -> list[Dive]:
    kept, samples = [], 0
    for dive in dives:
        kept.append(dive)
        samples += dive.samples_read
        if len(kept) > limits.MAX_DIVES or samples > limits.MAX_LOG_SAMPLES:
            raise InputError(
                f"it is past the limit of {limits.MAX_DIVES:,} dives or "
                f"{limits.MAX_LOG_SAMPLES:,} samples for a log"
            )
    if not kept:
        raise InputError("no dive: it holds none")
    return kept
