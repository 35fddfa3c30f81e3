"""How a loop is compiled, and kept in Numba's cache where there can be one.

A loop is decorated with `compiled_once`, and each function that it calls with `inlined`. Where a
type here is `Any`, the value is one of Numba's internal objects, which have no annotations.

One process compiles while the others wait, and then take the code from the cache. Taking turns
also keeps the cache sound. Numba files machine code by CPU, but two processes that add to its index
at once may choose the same file name for different CPUs' code.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
from filelock import FileLock
from numba import config, njit, types
from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, register_jitable

# False if NUMBA_DISABLE_JIT is set. Everything then runs as plain Python, as for a debugger.
JIT = not config.DISABLE_JIT  # type: ignore[attr-defined]

# A test for division by zero, or a count of references, would stop a loop from being vectorized.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}

# A function under this decorator becomes part of the compiled code that calls it. From Python it
# is still the plain function.
inlined = register_jitable(forceinline=True, **_OPTIONS)


def _widest_vectors(_typing_context: Any) -> Any:
    """Ask for 512-bit vectors in the calling function. On Intel's chips LLVM would use 256."""

    def mark_caller(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own `add` takes only the attributes that it knows.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        builder.function.attributes.add("noinline")  # or its wrapper's preference would count
        return context.get_dummy_value()

    return types.none(), mark_caller


prefer_widest_vectors: Callable[[], None] = (
    cast(Any, intrinsic(_widest_vectors)) if JIT else lambda: None
)


def compiled_once(function: Callable[..., None]) -> Callable[..., None]:
    """Compile a function at its first call, and keep the machine code for later processes.

    The code is compiled again after an edit to any file in the function's folder. An edit to a
    function that it calls in another folder would be missed.
    """
    if not JIT:  # compiled code is silent about the infinities in lanes that are not in use
        return np.errstate(all="ignore")(function)
    kernel: Any = njit(nogil=True, **_OPTIONS)(function)
    compile_or_load = kernel.compile
    name = function.__name__
    source_folder = Path(function.__code__.co_filename).parent
    sources = b"".join(path.read_bytes() for path in sorted(source_folder.glob("*.py")))

    def compile_in_turn(signature: Any) -> Any:
        if kernel.stats.cache_path:
            cache = Path(kernel.stats.cache_path)
            try:
                with FileLock(cache / f"{name}.lock"), _verified_cache(cache, name, sources):
                    return compile_or_load(signature)
            except OSError:  # a full disk, no locks, or another user's files: do without the cache
                kernel._cache = NullCache()
        return compile_or_load(signature)

    with suppress(RuntimeError):  # no folder can be written, so each process compiles for itself
        kernel.enable_caching()
        # Numba's own method first imports all that it needs to compile, which takes as long as a
        # short job. Machine code that counts no references runs without that.
        kernel._cache.load_overload = kernel._cache._load_overload
    # Threads take turns too: those of an ensemble all make their first call at once.
    kernel.compile = global_compiler_lock(compile_in_turn)
    return cast(Callable[..., None], kernel)


@contextmanager
def _verified_cache(folder: Path, name: str, sources: bytes) -> Iterator[None]:
    """Delete the kernel's files unless they are as they were written, and from these sources.

    Numba would run a damaged file, and misses an edit to a callee in another source file. On
    leaving, the checksums of the files that are then in the cache are saved for the next time.
    """
    saved_path = folder / f"{name}.sha256"

    def checksum_line(path: Path) -> bytes:
        checksum = hashlib.sha256(sources + path.read_bytes()).hexdigest()
        return f"{checksum} {path.name}\n".encode()

    def cached_files() -> list[Path]:
        """Numba's index (.nbi), and its machine code (.nbc) for each signature and CPU."""
        return sorted(folder.glob(f"*.{name}-*.nb[ic]"))

    saved = saved_path.read_bytes() if saved_path.exists() else b""
    for path in cached_files():
        if checksum_line(path) not in saved:
            path.unlink()
    yield
    present = b"".join(checksum_line(path) for path in cached_files())
    if present != saved:
        saved_path.write_bytes(present)
