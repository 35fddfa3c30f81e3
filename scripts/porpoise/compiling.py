"""Let one process compile a kernel while the others wait, and then take it from the cache.

Taking turns also keeps the cache sound. Numba files machine code by CPU, but two processes that
add to its index at once may choose the same file name for different CPUs' code.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, cast

from numba.core.compiler_lock import global_compiler_lock


def compiled_once(kernel: Any) -> Callable[..., None]:
    """Make a cached Numba function take its turn whenever it meets new types of argument."""

    def compile_in_turn(signature: Any) -> Any:
        kernel.targetctx.refresh()  # Numba's start-up, which need not wait
        with _turn(Path(kernel.stats.cache_path) / f"{kernel.__name__}.lock"):
            return type(kernel).compile(kernel, signature)

    # Threads take turns too: those of an ensemble all make their first call at once.
    kernel.compile = global_compiler_lock(compile_in_turn)
    return cast(Callable[..., None], kernel)


@contextmanager
def _turn(lock: Path) -> Iterator[None]:
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # a file system without locks
                fcntl.flock(stack.enter_context(lock.open("w")), fcntl.LOCK_EX)
        yield
