"""Progress messages for long loops.

They are whole lines on a logger, since jobs share one terminal and would garble a bar.
"""

import logging
import math
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

T = TypeVar("T")

INTERVAL = 2.0  # s, at least, between two messages
logger = logging.getLogger("porpoise.progress")


def tracked(items: Iterable[T], what: str, total: int | None = None) -> Iterator[T]:
    """Yield the items, and log now and then what share of them is done."""
    if total is None:
        items = list(items)
        total = len(items)
    started = monotonic()
    last_message = started
    for done, item in enumerate(items, start=1):
        yield item
        now = monotonic()
        if now - last_message >= INTERVAL and done < total:
            last_message = now
            seconds_left = math.ceil((now - started) * (total - done) / done)
            logger.info("%s: %d%%, about %d s left", what, 100 * done / total, seconds_left)
