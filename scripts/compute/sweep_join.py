"""Join a sweep's chunks into one NetCDF file.

A sweep may be too large for memory, so its points are copied a slab at a time. A slab is a box of
the grid whose points follow one another in the chunks.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.config.axes import keys_of
from porpoise.errors import InputError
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
    POINT,
    UNRESOLVED,
    axes_of,
    pieces,
)

# What a note says of the points with these outcomes, after "At 3 of 120 points".
REASONS = {
    CANNOT_BE_NEUTRAL: "the diver cannot be neutral, so nothing is computed",
    UNRESOLVED: "the run blew up; raise steps_per_delay",
}
SETTLED_MEANING = "whether peak_to_peak is final; a very slow change near onset can pass as final"
UNSETTLED_REASON = (
    "the run completed but had not settled, so its peak-to-peak is not final, and the "
    "diver may yet be lost; raise the horizon, or disturb a start that is exactly at neutral"
)


class Chunk(NamedTuple):
    path: Path
    points: range  # their numbers in the whole sweep


class Slab(NamedTuple):
    box: tuple[int | slice, ...]  # its index in a variable over the grid
    shape: tuple[int, ...]  # of what that index selects
    points: range  # their numbers in the whole sweep


def join(result: Result, units: dict[str, str], paths: list[Path], path: Path) -> None:
    """Write the result to `path`, with the points of the chunks at `paths`, which are in order.

    `units` are those of the axes. The result gains notes on the points that need care.
    """
    axes = axes_of(result.inputs["settings"])
    shape = tuple(values.size for values in axes.values())
    total = math.prod(shape)
    declare_variables(result, axes, units)
    for caveat in sweep_caveats(Job(result.inputs).playing("baseline"), axes):
        result.note(caveat)

    chunks = chunks_at(paths, total)
    outcome_counts = np.zeros(len(OUTCOMES), int)
    unsettled = 0
    with netcdf.writing(result, path) as file:
        for slab in tracked(slabs(shape), "the join"):
            points = read_points(chunks, slab.points)
            for name in [*MEASURES, "outcome", "settled"]:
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


def declare_variables(result: Result, axes: dict[str, Floats], units: dict[str, str]) -> None:
    """Add the axes, and the variables over them, whose values are written later."""
    for name, values in axes.items():
        result.axis(name, values, units[name], name.replace("_", " "))
    over = " ".join(axes)
    for name, measure in MEASURES.items():
        result.add(name, over, netcdf.LATER, measure.unit, measure.meaning)
    result.flags("outcome", over, netcdf.LATER, OUTCOMES, "how the run ended")
    result.flags("settled", over, netcdf.LATER, ("unsettled", "settled"), SETTLED_MEANING)


def chunks_at(paths: list[Path], total: int) -> list[Chunk]:
    """Tell from the files' sizes which points each has. Together they must have the `total`."""
    chunks = []
    first = 0
    spare_bytes = 0
    for path in paths:
        count, spare = divmod(path.stat().st_size, POINT.itemsize)
        chunks.append(Chunk(path, range(first, first + count)))
        first += count
        spare_bytes += spare
    if first != total or spare_bytes:
        raise InputError(f"the chunks in {paths[0].parent} are damaged. Delete them and run again")
    return chunks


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

    first = 0
    for earlier_places in np.ndindex(shape[:cut]):
        for rows in pieces(0, shape[cut], AT_ONCE // row_size):
            size = len(rows) * row_size
            yield Slab(
                box=(*earlier_places, slice(rows.start, rows.stop)),
                shape=(len(rows), *row_shape),
                points=range(first, first + size),
            )
            first += size


def read_points(chunks: list[Chunk], wanted: range) -> NDArray[np.void]:
    """The `POINT` records with these numbers, from whichever chunks have them."""
    first_needed = bisect_right(chunks, wanted.start, key=lambda chunk: chunk.points.stop)
    parts = []
    for chunk in chunks[first_needed:]:
        start = max(wanted.start, chunk.points.start)
        stop = min(wanted.stop, chunk.points.stop)
        offset = (start - chunk.points.start) * POINT.itemsize
        parts.append(np.fromfile(chunk.path, POINT, count=stop - start, offset=offset))
        if stop == wanted.stop:
            break
    return np.concatenate(parts)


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
