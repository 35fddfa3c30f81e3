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
    """Log to `path`, and warnings and progress to the terminal. Our errors have no traceback."""
    terminal = logging.StreamHandler()
    terminal.addFilter(lambda said: said.levelno >= logging.WARNING or said.name != logger.name)
    terminal.setFormatter(logging.Formatter(f"{Path(path).stem}: %(message)s"))
    handlers: list[logging.Handler] = [terminal]
    # On a full disk the terminal is still there to say so.
    logging.raiseExceptions = False
    with suppress(OSError):
        handlers.append(logging.FileHandler(path, "w", encoding="utf-8"))
    logging.basicConfig(format="%(message)s", handlers=handlers, force=True)
    logging.captureWarnings(True)
    logger.setLevel(logging.INFO)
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
