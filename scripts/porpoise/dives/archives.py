"""The files inside a gzip, bzip2, xz or zip archive. They are unpacked in memory, never to disk."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from typing import IO

from porpoise.dives.profile import PastLimit
from porpoise.errors import InputError
from porpoise.validation import limits

MOST_NESTED = 3  # archives within one another, since an archive can be made to contain itself

_Packed = IO[bytes] | io.BufferedIOBase  # a file that is unpacked as it is read
# The kinds of archive that hold a single file, by their first three bytes.
_OPENERS: dict[bytes, Callable[[IO[bytes]], _Packed]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")  # the second is that of an empty zip
# The files of Excel, LibreOffice and Numbers are zips too, each with one of these members.
_SPREADSHEET_MEMBERS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_ENCRYPTED = 0x1  # among the flag bits of a zip's member
# With any other method, Python cannot limit how much of a member is unpacked at once.
_SAFE_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class Unpacker:
    """Unpacks one log, and counts all that it unpacks against the limits of a log."""

    def __init__(self) -> None:
        self._bytes_unpacked = 0
        self._files_unpacked = 0

    def files_in(self, file: IO[bytes], nesting: int = 0) -> Iterator[IO[bytes]]:
        """The files in an archive, and in any archives in it. Any other file gives itself."""
        start = file.read(4)
        file.seek(0)
        opener = _OPENERS.get(start[:3])
        if opener is None and start not in _ZIP_STARTS:
            yield file
        elif nesting == MOST_NESTED:
            raise InputError(f"it has archives nested more than {MOST_NESTED} deep")
        elif opener is not None:
            yield from self.files_in(self._unpacked(opener(file)), nesting + 1)
        else:
            yield from self._files_in_zip(file, nesting)

    def _files_in_zip(self, file: IO[bytes], nesting: int) -> Iterator[IO[bytes]]:
        archive = zipfile.ZipFile(file)
        if _SPREADSHEET_MEMBERS.intersection(archive.namelist()):
            # It is passed on whole, to be refused as a spreadsheet.
            file.seek(0)
            yield file
            return
        for member in filter(_is_visible_file, archive.infolist()):
            if member.flag_bits & _ENCRYPTED or member.compress_type not in _SAFE_METHODS:
                raise InputError("the zip has a password or a rare compression. Unpack it first")
            yield from self.files_in(self._unpacked(archive.open(member)), nesting + 1)

    def _unpacked(self, packed: _Packed) -> IO[bytes]:
        bytes_left = limits.MAX_LOG_BYTES - self._bytes_unpacked
        with packed:
            content = packed.read(bytes_left + 1)  # one byte more shows that it is past the limit
        self._bytes_unpacked += len(content)
        self._files_unpacked += 1
        if self._bytes_unpacked > limits.MAX_LOG_BYTES:
            raise PastLimit(limits.MAX_LOG_BYTES, "bytes for an archive, once unpacked")
        if self._files_unpacked > limits.MAX_DIVES:
            raise PastLimit(limits.MAX_DIVES, "files for an archive")
        return io.BytesIO(content)


def _is_visible_file(member: zipfile.ZipInfo) -> bool:
    """Whether a member is neither a folder, nor hidden, nor one that macOS adds to its zips."""
    parts = [part for part in member.filename.split("/") if part not in (".", "..")]
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in parts)
    return not member.is_dir() and not is_hidden
