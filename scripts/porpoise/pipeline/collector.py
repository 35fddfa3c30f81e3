"""Keep the garbage collector out of a short job's way."""

import atexit
import gc


def relax_collector() -> None:
    """A job's many objects are mostly modules and fonts, which live to its end.

    By default Python searches them for cycles again and again, and once more as it exits.
    """
    gc.freeze()
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
