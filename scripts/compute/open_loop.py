"""With its gas held fixed, every diver sits on a saddle."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from porpoise.integrator import Run, drift, open_loop_acceleration
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import OpenLoop


def compute(job: "Job[OpenLoop]", result: Result) -> None:
    saddles(job, result)
    portrait(job, result)
    growth(job, result)


def saddles(job: "Job[OpenLoop]", result: Result) -> None:
    plants = [job.plant(name) for name in job.names]
    unstable, stable = np.transpose([plant.saddle for plant in plants])
    result.axis("diver", job.names, "1", "diver")
    result.add(
        "plant",
        "diver",
        [job.names[plants.index(p)] for p in plants],
        "1",
        "first diver with the same plant",
    )
    result.add("stiffness", "diver", [p.stiffness for p in plants], "N m-1", "stiffness beta")
    result.add("authority", "diver", [p.authority for p in plants], "N m-3", "authority gamma")
    result.add("rate", "diver", [p.rate for p in plants], "s-1", "natural rate omega_0")
    result.add("neutral_gas", "diver", [p.neutral_gas for p in plants], "m3", "neutral load q*")
    result.add("unstable_eigenvalue", "diver", unstable, "s-1", "unstable eigenvalue lambda_+")
    result.add("stable_eigenvalue", "diver", stable, "s-1", "stable eigenvalue lambda_-")
    result.add("e_folding_time", "diver", 1 / unstable, "s", "e-folding time 1 / lambda_+")


def portrait(job: "Job[OpenLoop]", result: Result) -> None:
    plant, settings = job.plant(job.name_of("baseline")), job.settings
    result.axis("velocity", linear(settings["flow"]["velocities"]), "m s-1", "downward velocity")
    result.axis("error", linear(settings["flow"]["errors"]), "m", "depth error")
    error, velocity = np.meshgrid(result["error"], result["velocity"])
    if (in_air := error < -plant.target_depth).any():
        error[in_air] = np.nan
        result.note("The flow is left out above the surface, where the model means nothing.")
    flow = open_loop_acceleration(plant, error, velocity)
    result.add("acceleration", "velocity error", flow, "m s-2", "downward acceleration")

    starts, horizon = settings["paths"]["initial_errors"], settings["paths"]["horizon"]
    runs = [
        drift(plant, horizon, step=settings["step"], initial_error=start, **job.limits(plant))
        for start in tracked(starts, "paths")
    ]
    result.axis("path", np.arange(len(starts)), "1", "number of the path")
    result.axis("path_time", longest(runs).time, "s", "time")
    result.add(
        "path_error", "path path_time", padded([run.error for run in runs]), "m", "depth error"
    )
    result.add(
        "path_velocity",
        "path path_time",
        padded([run.velocity for run in runs]),
        "m s-1",
        "downward velocity",
    )


def growth(job: "Job[OpenLoop]", result: Result) -> None:
    settings = job.settings["growth"]
    runs = [
        drift(plant, step=job.settings["step"], **settings, **job.limits(plant))
        for plant in map(job.plant, tracked(job.names, "growth"))
    ]
    result.axis("growth_time", longest(runs).time, "s", "time")
    with np.errstate(over="ignore"):
        theory = settings["initial_error"] * np.exp(
            np.outer(result["unstable_eigenvalue"], result["growth_time"])
        )
    theory[np.isinf(theory)] = np.nan
    result.add(
        "growth", "diver growth_time", padded([run.error for run in runs]), "m", "depth error"
    )
    result.add(
        "linear_growth", "diver growth_time", theory, "m", "initial error times exp(lambda_+ t)"
    )


def longest(runs: list[Run]) -> Run:
    return max(runs, key=lambda run: run.error.size)


def padded(records: list[NDArray[np.float64]]) -> list[NDArray[np.float64]]:
    """The records at one length, with NaN after a run that ended early."""
    size = max(record.size for record in records)
    return [np.pad(record, (0, size - record.size), constant_values=np.nan) for record in records]


if __name__ == "__main__":
    run_compute(compute, snakemake)
