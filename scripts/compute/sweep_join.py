"""Join a sweep's chunks into one NetCDF file.

A sweep may be too large for memory, so its points are copied a slab at a time. A slab is a box of
the grid whose points follow one another in the chunks.
"""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porpoise.config.axes import keys_of
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.linear.caveats import DEAD_BAND, VALVES, WARM_GAS
from porpoise.model import Diver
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
    UNRESOLVED,
    axes_of,
    measures_of,
    pieces,
    record_of,
)

# What a note says of the points with these outcomes, after "At 3 of 120 points".
REASONS = {
    CANNOT_BE_NEUTRAL: "the diver cannot be neutral, so nothing is computed",
    UNRESOLVED: "the run blew up; raise steps_per_delay",
}
SETTLED_MEANING = "whether peak_to_peak is final; a very slow change near onset can pass as final"
UNSETTLED_REASON = (
    "the run completed but had not settled, so its peak-to-peak is not final, and the "
    "diver may yet be lost; give a longer horizon, or disturb a start that is exactly at neutral"
)


class Slab(NamedTuple):
    box: tuple[int | slice, ...]  # its index in a variable over the grid
    shape: tuple[int, ...]  # of what that index selects


def join(result: Result, units: dict[str, str], paths: list[Path], path: Path) -> None:
    """Write the result to `path`, with the points of the chunks at `paths`, which are in order.

    `units` are those of the axes. The result gains notes on the points that need care.
    """
    sweep = result.inputs["settings"]
    shape = declare_variables(result, units)
    total = math.prod(shape)
    job: Job[None] = Job(result.inputs)
    for name in job.names:
        for caveat in sweep_caveats(job.diver(name), sweep["axes"]):
            result.note(f"{name}: {caveat}" if "diver" in result else caveat)

    blocks = blocks_in(paths, record_of(sweep))
    waiting = np.empty(0, record_of(sweep))
    outcome_counts = np.zeros(len(OUTCOMES), int)
    unsettled = 0
    with netcdf.writing(result, path) as file:
        for slab in tracked(slabs(shape), "the join"):
            size = math.prod(slab.shape)
            while waiting.size < size:
                waiting = np.concatenate([waiting, next(blocks)])
            points, waiting = np.split(waiting, [size])
            for name in [*measures_of(sweep), "outcome", "settled"]:
                file[name][slab.box] = points[name].reshape(slab.shape)
            outcome_counts += np.bincount(points["outcome"], minlength=len(OUTCOMES))
            completed = points["outcome"] == COMPLETED
            unsettled += int(np.count_nonzero(completed & (points["settled"] == 0)))

        # The notes are written as the file is closed.
        for outcome, reason in REASONS.items():
            if outcome_counts[outcome]:
                result.note(f"At {outcome_counts[outcome]:,} of {total:,} points {reason}.")
        if unsettled:
            result.note(f"At {unsettled:,} of {total:,} points {UNSETTLED_REASON}.")


def declare_variables(result: Result, units: dict[str, str]) -> tuple[int, ...]:
    """Add the axes and the variables over them, which are written later, and return their shape."""
    sweep = result.inputs["settings"]
    dimensions = list(sweep["axes"])
    if isinstance(sweep["diver"], list):
        dimensions.insert(0, "diver")
        result.axis("diver", sweep["diver"], "1", "diver")
    for name, values in axes_of(sweep).items():
        result.axis(name, values, units[name], name.replace("_", " "))
    over = " ".join(dimensions)
    for name in measures_of(sweep):
        result.add(name, over, netcdf.LATER, *MEASURES[name])
    result.flags("outcome", over, netcdf.LATER, OUTCOMES, "how the run ended")
    result.flags("settled", over, netcdf.LATER, ("unsettled", "settled"), SETTLED_MEANING)
    return tuple(result[name].size for name in dimensions)


def blocks_in(paths: list[Path], record: np.dtype[np.void]) -> Iterator[NDArray[np.void]]:
    """The chunks' records in order, at most AT_ONCE at a time."""
    for path in paths:
        for offset in range(0, path.stat().st_size, AT_ONCE * record.itemsize):
            yield np.fromfile(path, record, count=AT_ONCE, offset=offset)


def slabs(shape: tuple[int, ...]) -> Iterator[Slab]:
    """Cover a grid, in C order, with slabs of at most AT_ONCE points.

    One axis is cut into ranges. A slab has one of those ranges, a single place along each earlier
    axis, and the whole of each later axis. The cut axis is the first for which that can fit.
    """
    cut = 0
    while math.prod(shape[cut + 1 :]) > AT_ONCE:
        cut += 1
    row_shape = shape[cut + 1 :]  # a row is what lies at one place of the cut axis
    row_size = math.prod(row_shape)

    for earlier_places in np.ndindex(shape[:cut]):
        for rows in pieces(0, shape[cut], AT_ONCE // row_size):
            yield Slab((*earlier_places, slice(rows.start, rows.stop)), (len(rows), *row_shape))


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


if __name__ == "__main__":
    with running(snakemake) as values:
        sweep = Result(values["title"], values["inputs"])
        chunk_paths = [Path(name) for name in snakemake.input.chunks]
        join(sweep, values["units"], chunk_paths, Path(snakemake.output[0]))
        for note in sweep.notes:
            logger.info("%s", note)
