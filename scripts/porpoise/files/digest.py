"""Short names for contents."""

import hashlib
from pathlib import Path

LENGTH = 16  # hexadecimal digits of SHA-256: against accidents, not forgery


def digest_of_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:LENGTH]


def digest_of_file(path: Path) -> str | None:
    """None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:LENGTH]
    except OSError:
        return None
