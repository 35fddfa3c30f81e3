"""Which draws of results/uncertainty.nc count, in its table and in its figure alike."""

from porpoise.arrays import Booleans
from porpoise.files.netcdf import Result


def is_possible(result: Result) -> Booleans:
    """Whether each draw of each diver is in range, and can be neutral."""
    return ~result.flagged("fate", "cannot_be_neutral") & ~result.flagged("fate", "out_of_range")
