"""What a reader must know about the linear results of a diver with valves or a dead band."""

from collections.abc import Iterable, Iterator
from typing import Any

from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job


def caveats(diver: Diver) -> Iterator[str]:
    if diver.dead_band and diver.rest_error:
        yield f"linear results are for rest outside the dead band, at {diver.rest_error:+.6g} m"
    elif diver.dead_band:
        yield "there is no rest outside the dead band, and inside it kappa_p is 0"
    if diver.has_valves:
        yield "linear results hold only for swings too small to open a valve fully"


def note_caveats(job: Job[Any], result: Result, names: Iterable[str] = ()) -> None:
    """For these divers, or else for the baseline. Those with the same caveat share a note."""
    concerned: dict[str, list[str]] = {}
    for name in names or [job.name_of("baseline")]:
        for caveat in caveats(job.diver(name)):
            concerned.setdefault(caveat, []).append(name)
    for caveat, divers in concerned.items():
        result.note(f"{', '.join(divers)}: {caveat}.")
