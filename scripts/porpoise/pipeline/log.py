"""A job's log file."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from porpoise.errors import PorpoiseError

logger = logging.getLogger("porpoise")


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Write the block's messages to the log file `path`, and end the job if the block fails.

    Warnings, errors and reports of progress go to the terminal too. One of our own errors is shown
    as its message alone, and any other with its traceback.
    """
    _start_logging(path)
    start = time.perf_counter()
    try:
        yield
    except PorpoiseError as error:
        logger.error("%s", error)
        sys.exit(1)
    except Exception:
        logger.exception("failed")
        sys.exit(1)
    logger.info("done in %.2f s", time.perf_counter() - start)


def _start_logging(path: str) -> None:
    terminal = logging.StreamHandler()
    terminal.addFilter(_is_for_the_terminal)
    # Several jobs share the terminal, so each line starts with the job's name.
    terminal.setFormatter(logging.Formatter(f"{Path(path).stem}: %(message)s"))
    handlers: list[logging.Handler] = [terminal]

    # A log that cannot be written must not hide the job's own error. On a full disk the terminal
    # is still there to show that.
    logging.raiseExceptions = False
    with suppress(OSError):
        handlers.append(logging.FileHandler(path, "w", encoding="utf-8"))

    logging.basicConfig(format="%(message)s", handlers=handlers, force=True)
    logging.captureWarnings(True)
    logger.setLevel(logging.INFO)


def _is_for_the_terminal(record: logging.LogRecord) -> bool:
    """Keep only `logger.info` from the terminal. Progress has a logger of its own, and is shown."""
    return record.levelno >= logging.WARNING or record.name != logger.name
