"""The edges of the basin in exact form, beside a fine basin and the paper's grid."""

from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.ensemble import simulate_ensemble
from porpoise.errors import NotApplicable
from porpoise.escape import escape_boundary
from porpoise.integrator import Outcome, simulate
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Envelope, EscapeAudit, RunKeys

RECOVERS = "1 if the diver recovers from the start, else 0"
SIDES: Final = ("shallow", "deep")
BEYOND = 1.2  # how far the basin reaches, as a multiple of the deep escape error


def compute(job: "Job[EscapeAudit]", result: Result) -> None:
    basin(job, result)
    close_up(job, result)
    margins(job, result)
    with if_applicable(result, f"The runaway case of {job.name_of('runaway')}"):
        runaway(job, result)


def recovers(
    job: "Job[EscapeAudit]", diver: Diver, error: ArrayLike, velocity: ArrayLike
) -> NDArray[np.bool_]:
    """Whether the diver stays under water, and ends up short of the deep saddle."""
    runs = simulate_ensemble(
        diver,
        job.settings["horizon"],
        steps_per_delay=job.section("envelope")["steps_per_delay"],
        initial_error=error,
        initial_velocity=velocity,
        threads=job.threads,
    )
    shallow, deep = diver.escape_errors
    between = (shallow < runs.final_error) & (runs.final_error < deep)
    return np.asarray((runs.outcome == Outcome.COMPLETED) & between)


def basin(job: "Job[EscapeAudit]", result: Result) -> None:
    diver, points = job.playing("baseline"), job.settings["points"]
    paper: Envelope = job.section("envelope")
    deepest = max(BEYOND * diver.escape_errors[1], diver.target_depth)
    error = np.linspace(-diver.target_depth, deepest, 2 * points)
    velocity = np.linspace(paper["velocities"]["start"], paper["velocities"]["stop"], points)
    found = recovers(job, diver, error, velocity[:, None])
    shallow, deep = (escape_boundary(diver, velocity, side)[:, None] for side in SIDES)
    result.axis("initial_velocity", velocity, "m s-1", "initial downward velocity")
    result.axis("initial_error", error, "m", "initial depth error")
    result.add("recovers", "initial_velocity initial_error", np.int8(found), "1", RECOVERS)
    result.add("shallow_edge", "initial_velocity", shallow[:, 0], "m", "stable manifold, empty")
    result.add("deep_edge", "initial_velocity", deep[:, 0], "m", "stable manifold, full")
    if np.isfinite([shallow, deep]).all():
        wrong = np.mean(found != ((shallow < error) & (error < deep)))
        result.add("mismatch", "", wrong, "1", "share of the basin that the two curves misplace")
        if wrong:
            result.note("Some starts between the curves are lost, or need a longer horizon.")
    else:
        result.note(
            "A curve is left out where it is no edge: in the air, with valves, or where the "
            "compensator leaves its limit."
        )


def close_up(job: "Job[EscapeAudit]", result: Result) -> None:
    """The basin near its shallow edge, and at the nodes of the paper's grid."""
    diver, edge = job.playing("baseline"), result["shallow_edge"]
    paper: Envelope = job.section("envelope")
    by_runs = result["initial_error"][result["recovers"].argmax(axis=1)]
    known = np.where(np.isfinite(edge), edge, by_runs)
    error = np.linspace(known.min() - 0.6, known.max() + 0.6, job.settings["points"])
    found = np.int8(recovers(job, diver, error, result["initial_velocity"][:, None]))
    result.axis("close_error", error, "m", "initial depth error near the shallow edge")
    result.add("close_recovers", "initial_velocity close_error", found, "1", RECOVERS)

    nodes, rows = linear(paper["errors"]), linear(paper["velocities"])
    result.axis("node_error", nodes, "m", "initial depth error on the paper's grid")
    result.axis("node_velocity", rows, "m s-1", "initial velocity on the paper's grid")
    at_nodes = np.int8(recovers(job, diver, nodes, rows[:, None]))
    result.add("node_recovers", "node_velocity node_error", at_nodes, "1", RECOVERS)


def margins(job: "Job[EscapeAudit]", result: Result) -> None:
    divers = [job.diver(name) for name in job.names]
    result.axis("diver", job.names, "1", "diver")
    if any(diver.has_valves for diver in divers):
        result.note("For a diver with valves the saddles do not apply, and the range is by runs.")
    for side in SIDES:
        exact = [escape_boundary(diver, 0.0, side) for diver in divers]
        found = [searched(job, diver, side == "deep") for diver in tracked(divers, f"{side} edges")]
        result.add(side, "diver", exact, "m", f"{side} edge at rest: the second saddle")
        result.add(f"{side}_by_runs", "diver", found, "m", f"{side} edge at rest, found by runs")


def searched(job: "Job[EscapeAudit]", diver: Diver, deep: bool) -> float:
    """The first start at rest that is lost, going out from neutral, to 1e-7 of the way."""
    near, far = 0.0, BEYOND * diver.escape_errors[1] if deep else -diver.target_depth
    for _ in range(4):
        starts = np.linspace(near, far, 64)
        first_lost = max(1, int(np.argmin(recovers(job, diver, starts, 0.0))))
        near, far = starts[first_lost - 1], starts[first_lost]
    return far


def runaway(job: "Job[EscapeAudit]", result: Result) -> None:
    diver = job.playing("runaway")
    start: RunKeys = job.section("regimes")["runaway"]
    edge = escape_boundary(diver, start["initial_velocity"], "shallow")
    result.add("runaway_edge", "", edge, "m", "shallow edge at the runaway's initial velocity")
    run = simulate(diver, **start)
    if run.outcome is not Outcome.SURFACED or run.error.size < 2:
        raise NotApplicable("it does not rise to the surface")
    crossing = np.interp(0, run.depth[:-3:-1], run.time[:-3:-1])
    result.add("surface_time", "", crossing, "s", "time at which the runaway reaches the surface")


if __name__ == "__main__":
    run_compute(compute, snakemake)
