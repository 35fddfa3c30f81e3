"""How a kernel is compiled, and kept in Numba's cache where there can be one.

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

import numpy as np
from numba import config, njit, types
from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, register_jitable

# A test for division by zero, or a count of references, would stop a loop from being vectorized.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
inlined = register_jitable(forceinline=True, **_OPTIONS)


def _widest_vectors(_context: Any) -> Any:
    """Ask for 512-bit vectors in the calling function. On Intel's chips LLVM would use 256."""

    def mark(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own `add` takes only the attributes that it knows.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        builder.function.attributes.add("noinline")  # or its wrapper's preference would count
        return context.get_dummy_value()

    return types.none(), mark


JIT = not config.DISABLE_JIT  # type: ignore[attr-defined]
prefer_widest_vectors: Callable[[], None] = (
    cast(Any, intrinsic(_widest_vectors)) if JIT else lambda: None
)


def compiled_once(function: Callable[..., None]) -> Callable[..., None]:
    """Compile and cache a function. An edit to a callee is seen only within the same folder."""
    if not JIT:  # compiled code is silent about the infinities in lanes that are not in use
        return np.errstate(all="ignore")(function)
    kernel: Any = njit(nogil=True, **_OPTIONS)(function)
    name = function.__name__
    beside = sorted(Path(function.__code__.co_filename).parent.glob("*.py"))
    sources = b"".join(map(Path.read_bytes, beside))

    def compile_in_turn(signature: Any) -> Any:
        kernel.targetctx.refresh()  # Numba's start-up, which need not wait
        if folder := kernel.stats.cache_path:
            try:
                with (
                    _file_lock(Path(folder, f"{name}.lock")),
                    _verified_cache(Path(folder), name, sources),
                ):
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
def _file_lock(lock: Path) -> Iterator[None]:
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # a file system without locks
                fcntl.flock(stack.enter_context(lock.open("w")), fcntl.LOCK_EX)
        yield


@contextmanager
def _verified_cache(folder: Path, name: str, sources: bytes) -> Iterator[None]:
    """Delete the kernel's files unless they are as they were written, and from these sources.

    Numba would run a damaged one, and misses an edit to a callee in another file.
    """
    checksums = folder / f"{name}.sha256"

    def checksum_of(path: Path) -> bytes:
        return f"{hashlib.sha256(sources + path.read_bytes()).hexdigest()} {path.name}\n".encode()

    def files() -> dict[Path, bytes]:
        return {path: checksum_of(path) for path in sorted(folder.glob(f"*.{name}-*.nb[ic]"))}

    saved = checksums.read_bytes() if checksums.exists() else b""
    for path, checksum in files().items():
        if checksum not in saved:
            path.unlink()
    yield
    if (now := b"".join(files().values())) != saved:
        checksums.write_bytes(now)
