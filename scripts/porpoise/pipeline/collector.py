"""Keep the garbage collector out of a short job's way."""

import atexit
import gc

# New objects between two searches for garbage. Python's own default is 2,000 at the most.
OBJECTS_BETWEEN_SEARCHES = 200_000


def relax_collector() -> None:
    """Make Python search for garbage less often, which shortens a job.

    A job's many objects are mostly modules and fonts, which live to its end. By default Python
    searches them for cycles again and again, and once more as it exits.
    """
    gc.freeze()  # leaves the objects that exist now out of all later searches
    gc.set_threshold(OBJECTS_BETWEEN_SEARCHES)
    atexit.register(gc.freeze)
