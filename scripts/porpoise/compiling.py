"""Let one process compile a kernel while the others wait, and then take it from the cache.

Taking turns also keeps the cache sound. Numba files machine code by CPU, but two processes that
add to its index at once may choose the same file name for different CPUs' code.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import Any

from numba import typeof


def compiled_once(kernel: Any) -> Callable[..., None]:
    """Wrap a cached Numba function, whose arguments must have the same types in every call."""

    @wraps(kernel)
    def call(*arguments: Any) -> None:
        if not kernel.signatures:
            kernel.targetctx.refresh()  # Numba's start-up, which need not wait its turn
            with _turn(Path(kernel.stats.cache_path) / f"{kernel.__name__}.lock"):
                kernel.compile(tuple(map(typeof, arguments)))
        kernel(*arguments)

    return call


@contextmanager
def _turn(lock: Path) -> Iterator[None]:
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # a file system without locks
                fcntl.flock(stack.enter_context(lock.open("w")), fcntl.LOCK_EX)
        yield
