"""One chunk of a sweep: the linear results and one run at each of its points."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from porpoise.config.axes import START_KEYS, keys_of
from porpoise.ensemble import summarize
from porpoise.fate import has_settled, has_sunk
from porpoise.files.atomic import replacing
from porpoise.hopf import hopf_onsets
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.model import Divers, Groups
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.progress import tracked
from porpoise.root_map import rightmost_roots
from porpoise.sweeps.points import (
    AT_ONCE,
    CANNOT_BE_NEUTRAL,
    COMPLETED,
    MEASURES,
    POINT,
    SANK,
    SURFACED,
    UNRESOLVED,
    axes_of,
    pieces,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def compute(job: Job[Any], places: range) -> NDArray[Any]:
    axes = axes_of(job.settings)
    indices = np.unravel_index(np.arange(places.start, places.stop), [*map(len, axes.values())])
    varied = {
        key: values[index]
        for (axis, values), index in zip(axes.items(), indices, strict=True)
        for key in keys_of(axis)
    }
    base, points = job.playing("baseline"), np.empty(len(places), POINT)
    points[...] = (*[math.nan] * len(MEASURES), CANNOT_BE_NEUTRAL, False)
    neutral = np.broadcast_to(Divers.like(base, **varied).can_be_neutral, points.shape)
    if neutral.any():
        varied = {key: values[neutral] for key, values in varied.items()}
        divers = Divers.like(base, **varied)
        start = {key: varied.get(key, job.settings[key]) for key in START_KEYS}
        for name, values in (linear(job, divers) | nonlinear(job, divers, start)).items():
            points[name][neutral] = values
    return points


def linear(job: Job[Any], divers: Divers) -> dict[str, Any]:
    groups = Groups._make(np.broadcast_arrays(*divers.groups))
    roots = rightmost_roots(*groups, job.order)
    return {
        "abscissa": roots.real,
        "critical_delay": hopf_onsets(groups)[0] / divers.rate,
        "period": 2 * math.pi / divers.rate / np.where(roots.imag, roots.imag, np.nan),
    }


def nonlinear(job: Job[Any], divers: Divers, start: dict[str, Any]) -> dict[str, Any]:
    settings, m = job.settings, job.settings["steps_per_delay"]
    cases = Cases(divers, settings["horizon"], m, transient=settings["transient"], **start)
    runs = summarize(cases, job.threads)
    outcome = np.select(
        [
            runs["outcome"] == motion.UNSTABLE,
            runs["outcome"] == motion.SURFACED,
            has_sunk(divers, runs),
        ],
        [UNRESOLVED, SURFACED, SANK],
        COMPLETED,
    )
    return {
        "peak_to_peak": np.where(outcome == COMPLETED, runs["peak_to_peak"], np.nan),
        "max_ascent_rate": np.where(outcome == UNRESOLVED, np.nan, runs["max_ascent_rate"]),
        "outcome": outcome,
        "settled": has_settled(divers, runs),
    }


def write_chunk(job: Job[Any], start: int, stop: int, path: Path) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        for places in tracked(pieces(start, stop, AT_ONCE), "the chunk"):
            compute(job, places).tofile(file)


if __name__ == "__main__":
    with running(snakemake) as values:
        job: Job[Any] = Job(values["inputs"], snakemake.threads)
        write_chunk(job, values["start"], values["stop"], Path(snakemake.output[0]))
