"""With its gas held fixed, every diver sits on a saddle.

The figure claims to show a path from each start, and the growth of an error for each plant. Notes
say which paths lie outside the picture, and which errors have no room to grow.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from porpoise.files.netcdf import Result
from porpoise.nonlinear.integrator import Run, drift, open_loop_acceleration
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import OpenLoop


def compute(job: "Job[OpenLoop]", result: Result) -> None:
    saddles(job, result)
    flow(job, result)
    paths(job, result)
    growth(job, result)


def saddles(job: "Job[OpenLoop]", result: Result) -> None:
    """Record the neutral state of each plant, which is a diver's body and gear without control."""
    plants = [job.plant(name) for name in job.names]
    unstable, stable = np.transpose([plant.saddle for plant in plants])
    result.axis("diver", job.names, "1", "diver")
    first_alike = [job.names[plants.index(plant)] for plant in plants]
    result.add("plant", "diver", first_alike, "1", "first diver with the same plant")
    result.add("stiffness", "diver", [p.stiffness for p in plants], "N m-1", "stiffness beta")
    result.add("authority", "diver", [p.authority for p in plants], "N m-3", "authority gamma")
    result.add("rate", "diver", [p.rate for p in plants], "s-1", "natural rate omega_0")
    result.add("neutral_gas", "diver", [p.neutral_gas for p in plants], "m3", "neutral load q*")
    result.add("unstable_eigenvalue", "diver", unstable, "s-1", "unstable eigenvalue lambda_+")
    result.add("stable_eigenvalue", "diver", stable, "s-1", "stable eigenvalue lambda_-")
    result.add("e_folding_time", "diver", 1 / unstable, "s", "e-folding time 1 / lambda_+")


def flow(job: "Job[OpenLoop]", result: Result) -> None:
    """Record the baseline's acceleration over a grid of errors and velocities, for panel (a)."""
    plant = job.plant(job.name_of("baseline"))
    grid = job.settings["flow"]
    result.axis("velocity", linear(grid["velocities"]), "m s-1", "downward velocity")
    result.axis("error", linear(grid["errors"]), "m", "depth error")
    error, velocity = np.meshgrid(result["error"], result["velocity"])
    error[error < -plant.target_depth] = np.nan  # the model means nothing in the air
    acceleration = open_loop_acceleration(plant, error, velocity)
    result.add("acceleration", "velocity error", acceleration, "m s-2", "downward acceleration")


def paths(job: "Job[OpenLoop]", result: Result) -> None:
    """Record the baseline's path from rest at each initial error, and whether (a) can show it."""
    plant = job.plant(job.name_of("baseline"))
    starts = job.settings["paths"]["initial_errors"]
    horizon = job.settings["paths"]["horizon"]
    runs = [
        drift(plant, horizon, step=job.settings["step"], initial_error=start, **job.limits(plant))
        for start in tracked(starts, "paths")
    ]
    errors = padded([run.error for run in runs])
    velocities = padded([run.velocity for run in runs])
    result.axis("path", np.arange(len(starts)), "1", "number of the path")
    result.axis("path_time", longest(runs).time, "s", "time")
    result.add("path_error", "path path_time", errors, "m", "depth error")
    result.add("path_velocity", "path path_time", velocities, "m s-1", "downward velocity")

    shallowest = max(result["error"][0], -plant.target_depth)
    shows_zero_velocity = result["velocity"][0] <= 0 <= result["velocity"][-1]
    in_view = [
        shows_zero_velocity and shallowest <= start <= result["error"][-1] for start in starts
    ]
    meaning = "1 if the path starts under water and within the flow's grid, else 0"
    result.add("path_in_view", "path", np.array(in_view, np.int8), "1", meaning)
    if not all(in_view):
        hidden = [f"{start:g}" for start, seen in zip(starts, in_view, strict=True) if not seen]
        result.note(
            f"Some paths start outside (a), or in the air (at {', '.join(hidden)} m). "
            "Change open_loop.paths.initial_errors, or widen open_loop.flow.errors and "
            "open_loop.flow.velocities."
        )


def growth(job: "Job[OpenLoop]", result: Result) -> None:
    """Record how a small error grows for each plant, in a run and in linear theory, for (b)."""
    settings = job.settings["growth"]
    start = settings["initial_error"]
    runs = [
        drift(plant, step=job.settings["step"], **settings, **job.limits(plant))
        for plant in map(job.plant, tracked(job.names, "growth"))
    ]
    result.axis("growth_time", longest(runs).time, "s", "time")
    with np.errstate(over="ignore"):
        theory = start * np.exp(np.outer(result["unstable_eigenvalue"], result["growth_time"]))
    theory[np.isinf(theory)] = np.nan
    errors = padded([run.error for run in runs])
    result.add("growth", "diver growth_time", errors, "m", "depth error")
    result.add(
        "linear_growth", "diver growth_time", theory, "m", "initial error times exp(lambda_+ t)"
    )

    stopped_at_once = [
        name
        for name, run in zip(job.names, runs, strict=True)
        if run.depth[0] >= job.limits(job.plant(name))["max_depth"]
    ]
    if stopped_at_once:
        result.note(
            f"{', '.join(stopped_at_once)}: there is no curve in (b), because "
            f"integration.stop_margin ends a run from an error of {start:g} m at once. "
            "Lower open_loop.growth.initial_error."
        )


def longest(runs: list[Run]) -> Run:
    return max(runs, key=lambda run: run.error.size)


def padded(records: list[NDArray[np.float64]]) -> list[NDArray[np.float64]]:
    """The records at one length, with NaN after a run that ended early."""
    size = max(record.size for record in records)
    return [np.pad(record, (0, size - record.size), constant_values=np.nan) for record in records]


if __name__ == "__main__":
    run_compute(compute, snakemake)
