"""What a reader must know about the results of a diver with valves, a dead band or warming gas."""

from collections.abc import Iterable, Iterator
from typing import Any

from porpoise.config.axes import keys_of
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job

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


def sweep_caveats(diver: Diver, axes: Iterable[str]) -> Iterator[str]:
    """The caveats that apply at some point of a sweep, as sentences."""
    varied = {key for axis in axes for key in keys_of(axis)}
    warms = diver.polytropic_index > 1 or "polytropic_index" in varied
    if diver.dead_band or "dead_band" in varied:
        yield f"{DEAD_BAND.capitalize()}."
    if diver.has_valves or varied & {"inflate_rate", "vent_rate"}:
        yield f"{VALVES.capitalize()}."
    if warms and diver.polytropic_reference == "surface":
        yield f"{WARM_GAS.capitalize()}."


def note_caveats(job: Job[Any], result: Result, names: Iterable[str] = ()) -> None:
    """Note these divers' caveats, or the baseline's. Divers with the same one share a note."""
    concerned: dict[str, list[str]] = {}
    for name in names or [job.name_of("baseline")]:
        for caveat in caveats(job.diver(name)):
            concerned.setdefault(caveat, []).append(name)
    for caveat, divers in concerned.items():
        result.note(f"{', '.join(divers)}: {caveat}.")
