"""A sweep's chunks as one NetCDF file, a slab at a time."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from porpoise import netcdf
from porpoise.errors import InputError
from porpoise.experiments.caveats import sweep_caveats
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running
from porpoise.progress import tracked
from porpoise.sweeps.points import (
    AT_ONCE,
    CANNOT_BE_NEUTRAL,
    COMPLETED,
    MEASURES,
    OUTCOMES,
    POINT,
    UNRESOLVED,
    axes_of,
    pieces,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

REASONS = {
    CANNOT_BE_NEUTRAL: "the diver cannot be neutral, so nothing is computed",
    UNRESOLVED: "the run blew up; raise steps_per_delay",
}
SETTLED = "whether peak_to_peak is final; a very slow change near onset can pass as final"
UNSETTLED = (
    "the run completed but had not settled, so its peak-to-peak is not final, and the "
    "diver may yet be lost; raise the horizon"
)


def join(result: Result, units: dict[str, str], chunks: list[Path], path: Path) -> None:
    axes = axes_of(result.inputs["settings"])
    shape, over = tuple(map(len, axes.values())), " ".join(axes)
    for name, values in axes.items():
        result.axis(name, values, units[name], name.replace("_", " "))
    for name, (unit, meaning) in MEASURES.items():
        result.add(name, over, netcdf.LATER, unit, meaning)
    result.flags("outcome", over, netcdf.LATER, OUTCOMES, "how the run ended")
    result.flags("settled", over, netcdf.LATER, ("unsettled", "settled"), SETTLED)
    for caveat in sweep_caveats(Job(result.inputs).playing("baseline"), axes):
        result.note(caveat)

    ends = np.cumsum([0, *(chunk.stat().st_size / POINT.itemsize for chunk in chunks)])
    if ends[-1] != math.prod(shape):
        raise InputError(f"the chunks in {chunks[0].parent} are damaged. Delete them and run again")
    counts, unsettled = np.zeros(len(OUTCOMES), int), 0
    with netcdf.writing(result, path) as file:
        for place, span in tracked(slabs(shape), "the join"):
            points = read(chunks, ends.astype(int), span).reshape(-1, *shape[len(place) :])
            counts += np.bincount(points["outcome"].ravel(), minlength=len(OUTCOMES))
            unsettled += np.sum((points["outcome"] == COMPLETED) & (points["settled"] == 0))
            for name in *MEASURES, "outcome", "settled":
                file[name][place] = points[name]
        for outcome, reason in REASONS.items():
            if counts[outcome]:
                result.note(f"At {counts[outcome]:,} of {counts.sum():,} points {reason}.")
        if unsettled:
            result.note(f"At {unsettled:,} of {counts.sum():,} points {UNSETTLED}.")


def slabs(shape: tuple[int, ...]) -> Iterator[tuple[tuple[int | slice, ...], range]]:
    """Boxes of points that follow one another in C order: where each is, and which they are."""
    cut = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= AT_ONCE)
    row = math.prod(shape[cut + 1 :])
    for count, outer in enumerate(np.ndindex(shape[:cut])):
        for rows in pieces(0, shape[cut], AT_ONCE // row):
            first = (count * shape[cut] + rows.start) * row
            yield (*outer, slice(rows.start, rows.stop)), range(first, first + len(rows) * row)


def read(chunks: list[Path], ends: NDArray[np.int64], span: range) -> NDArray[Any]:
    parts = []
    for index in np.flatnonzero((ends[:-1] < span.stop) & (ends[1:] > span.start)):
        start, stop = np.clip([span.start, span.stop], *ends[index : index + 2]) - ends[index]
        parts.append(np.fromfile(chunks[index], POINT, stop - start, offset=start * POINT.itemsize))
    return np.concatenate(parts)


if __name__ == "__main__":
    with running(snakemake) as values:
        sweep = Result(values["title"], values["inputs"])
        join(
            sweep, values["units"], [*map(Path, snakemake.input.chunks)], Path(snakemake.output[0])
        )
        for note in sweep.notes:
            logger.warning("%s", note)
