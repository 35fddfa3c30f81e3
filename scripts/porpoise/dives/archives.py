"""The files inside a gzip, bzip2, xz or zip archive. They are unpacked in memory, never to disk."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from porpoise.dives.profile import PastLimit
from porpoise.errors import InputError
from porpoise.validation import limits

_STREAMS: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7z": lzma.open}
_SPREADSHEETS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}  # which are zips too
MOST_NESTED = 3


class Unpacker:
    """It counts all that it unpacks against the limits of one log."""

    def __init__(self) -> None:
        self._bytes = self._members = 0

    def files_in(self, file: IO[bytes], depth: int = 0) -> Iterator[IO[bytes]]:
        """The file itself, unless it is an archive."""
        start = file.read(4)
        file.seek(0)
        if start[:3] not in _STREAMS and start not in (b"PK\x03\x04", b"PK\x05\x06"):
            yield file
        elif depth == MOST_NESTED:
            raise InputError(f"it has archives nested more than {MOST_NESTED} deep")
        elif start[:3] in _STREAMS:
            yield from self.files_in(self._read(_STREAMS[start[:3]](file)), depth + 1)
        elif _SPREADSHEETS & set((archive := zipfile.ZipFile(file)).namelist()):
            file.seek(0)
            yield file
        else:
            for member in filter(_is_visible, archive.infolist()):
                # Python cannot limit how much of a member the other methods unpack at once.
                if member.flag_bits & 1 or member.compress_type not in (0, zipfile.ZIP_DEFLATED):
                    raise InputError(
                        "the zip has a password or a rare compression. Unpack it first"
                    )
                yield from self.files_in(self._read(archive.open(member)), depth + 1)

    def _read(self, packed: IO[bytes]) -> IO[bytes]:
        with packed:
            content = packed.read(limits.MAX_UNPACKED_BYTES - self._bytes + 1)
        self._bytes, self._members = self._bytes + len(content), self._members + 1
        if self._bytes > limits.MAX_UNPACKED_BYTES:
            raise PastLimit(limits.MAX_UNPACKED_BYTES, "bytes for an archive, once unpacked")
        if self._members > limits.MAX_DIVES:
            raise PastLimit(limits.MAX_DIVES, "files for an archive")
        return io.BytesIO(content)


def _is_visible(member: zipfile.ZipInfo) -> bool:
    parts = [part for part in member.filename.split("/") if part not in (".", "..")]
    return not member.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in parts)
