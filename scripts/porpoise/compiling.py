"""Keep a kernel's machine code in Numba's cache, where there can be one, and never depend on it.

One process compiles while the others wait, and then take the code from the cache. Taking turns
also keeps the cache sound. Numba files machine code by CPU, but two processes that add to its index
at once may choose the same file name for different CPUs' code.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, cast

from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock


def compiled_once(kernel: Any) -> Callable[..., None]:
    """Cache a Numba function, which takes its turn whenever it meets new types of argument."""

    def compile_in_turn(signature: Any) -> Any:
        kernel.targetctx.refresh()  # Numba's start-up, which need not wait
        if folder := kernel.stats.cache_path:
            try:
                with _turn(Path(folder, f"{kernel.__name__}.lock")), _sealed(Path(folder), kernel):
                    return type(kernel).compile(kernel, signature)
            except OSError:  # a full disk, or another user's files
                kernel._cache = NullCache()
        return type(kernel).compile(kernel, signature)

    with suppress(RuntimeError):  # no folder can be written, so each process compiles for itself
        kernel.enable_caching()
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


@contextmanager
def _sealed(folder: Path, kernel: Any) -> Iterator[None]:
    """Delete the kernel's files that are not as they were written: Numba would run them blindly."""
    seals = folder / f"{kernel.__name__}.sha256"

    def files() -> dict[Path, bytes]:
        found = sorted(folder.glob(f"*.{kernel.__name__}-*.nb[ic]"))
        return {
            path: f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n".encode()
            for path in found
        }

    sealed = seals.read_bytes() if seals.exists() else b""
    for path, seal in files().items():
        if seal not in sealed:
            path.unlink()
    yield
    if (now := b"".join(files().values())) != sealed:
        seals.write_bytes(now)
