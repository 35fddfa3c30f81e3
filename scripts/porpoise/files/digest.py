"""Short hashes of text and of files."""

import hashlib
from pathlib import Path

LENGTH = 16  # hexadecimal digits of SHA-256: against accidents, not forgery


def digest_of_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:LENGTH]


def digest_of_file(path: Path) -> str | None:
    """The hash of a file's content, or None if it cannot be read.

    That of a folder covers the names and the content of its files that are not hidden.
    """
    try:
        if path.is_dir():
            files = sorted(path.glob("[!.]*"))
            return digest_of_text(ascii([(file.name, digest_of_file(file)) for file in files]))
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:LENGTH]
    except OSError:
        return None
