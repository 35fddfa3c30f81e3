"""What a reader must know about the results of a diver with valves, a dead band or warming gas."""

from collections.abc import Iterator

from porpoise.model import Diver

VALVES = "linear results hold only for swings too small to open a valve fully"
DEAD_BAND = "linear results are for rest outside the dead band"
WARM_GAS = "the gas law is referred to the surface, so the gas stays warmer than the water"


def caveats(diver: Diver) -> Iterator[str]:
    """The limits on this diver's results, each as a clause."""
    if diver.dead_band and diver.rest_error:
        yield f"{DEAD_BAND}, at {diver.rest_error:+.6g} m"
    elif diver.dead_band:
        yield "there is no rest outside the dead band, and inside it kappa_p is 0"
    if diver.has_valves:
        yield VALVES
    if diver.polytropic_index > 1 and diver.polytropic_reference == "surface":
        yield f"{WARM_GAS} (see polytropic_reference)"
