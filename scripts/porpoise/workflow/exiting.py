"""End a run with the message of one of our errors, which Snakemake would bury in a traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from porpoise.errors import PorpoiseError


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Print the message of a PorpoiseError, and exit. This serves in `with` and as a decorator."""
    try:
        yield
    except PorpoiseError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
