"""The edges of the basin in exact form, beside a fine basin and the paper's grid."""

from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import NotApplicable
from porpoise.files.netcdf import Result
from porpoise.model import Diver
from porpoise.nonlinear.escape import escape_boundary
from porpoise.nonlinear.fate import survival
from porpoise.nonlinear.integrator import Outcome, simulate
from porpoise.nonlinear.margins import SAME_DEPTH, escape_margins
from porpoise.pipeline.job import Job, if_applicable, linear, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Envelope, EscapeAudit

RECOVERS = "1 if the diver recovers from the start, else 0"
SIDES: Final = ("shallow", "deep")
CLOSE_UP = 0.6  # m, on each side of the shallow edge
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
    """Whether the diver is kept from each start, however long that takes to tell."""
    found = survival(
        diver,
        error,
        velocity,
        steps_per_delay=job.config["envelope"]["steps_per_delay"],
        first_horizon=job.settings["horizon"],
        threads=job.threads,
    )
    return found.kept


def basin(job: "Job[EscapeAudit]", result: Result) -> None:
    """Find the baseline's basin by runs, and compare it with the two curves of its edges."""
    diver = job.playing("baseline")
    points = job.settings["points"]
    paper: Envelope = job.config["envelope"]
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
            result.note("Some starts between the curves are lost, or drift too slowly to tell.")
    else:
        result.note(
            "A curve is left out where it is no edge: in the air, with valves, where the "
            "compensator leaves its limit, or if the diver is lost from just inside it too."
        )


def close_up(job: "Job[EscapeAudit]", result: Result) -> None:
    """The basin near its shallow edge, and at the nodes of the paper's grid."""
    diver = job.playing("baseline")
    paper: Envelope = job.config["envelope"]
    # Where the exact edge does not exist, the shallowest start that recovers stands in for it.
    shallowest = result["initial_error"][result["recovers"].argmax(axis=1)]
    by_runs = np.where(result["recovers"].any(axis=1), shallowest, 0.0)
    edge = np.where(np.isfinite(result["shallow_edge"]), result["shallow_edge"], by_runs)
    error = np.linspace(edge.min() - CLOSE_UP, edge.max() + CLOSE_UP, job.settings["points"])
    found = np.int8(recovers(job, diver, error, result["initial_velocity"][:, None]))
    result.axis("close_error", error, "m", "initial depth error near the shallow edge")
    result.add("close_recovers", "initial_velocity close_error", found, "1", RECOVERS)

    nodes = linear(paper["errors"])
    rows = linear(paper["velocities"])
    result.axis("node_error", nodes, "m", "initial depth error on the envelope's grid")
    result.axis("node_velocity", rows, "m s-1", "initial velocity on the envelope's grid")
    at_nodes = np.int8(recovers(job, diver, nodes, rows[:, None]))
    result.add("node_recovers", "node_velocity node_error", at_nodes, "1", RECOVERS)


def margins(job: "Job[EscapeAudit]", result: Result) -> None:
    """Record how far each diver can stray from rest: in exact form, by runs, and at the most."""
    divers = [job.diver(name) for name in job.names]
    result.axis("diver", job.names, "1", "diver")
    if any(diver.has_valves for diver in divers):
        result.note("For a diver with valves the saddles do not apply, and the range is by runs.")
    by_runs = np.transpose([escape_margins(diver) for diver in tracked(divers, "margins")])
    bounds = np.transpose([diver.escape_errors for diver in divers])
    for side in SIDES:
        row = SIDES.index(side)
        found = by_runs[row]
        bound = bounds[row]
        exact = [escape_boundary(diver, 0.0, side) for diver in divers]
        result.add(side, "diver", exact, "m", f"{side} edge at rest: the second saddle")
        result.add(f"{side}_by_runs", "diver", found, "m", f"{side} margin at rest, found by runs")
        result.add(f"{side}_bound", "diver", bound, "m", f"outer bound on the {side} margin")

    inside_bound = result["diver"][(abs(by_runs - bounds) > SAME_DEPTH).any(axis=0)]
    if inside_bound.size:
        result.note(f"{', '.join(inside_bound)}: lost from inside a bound.")
    undecided = result["diver"][np.isnan(by_runs).any(axis=0)]
    if undecided.size:
        result.note(f"{', '.join(undecided)}: too slow a drift to find a margin.")


def runaway(job: "Job[EscapeAudit]", result: Result) -> None:
    """Record the edge that the paper's runaway case starts beyond, and when it surfaces."""
    diver = job.playing("runaway")
    start = run_for(diver, job.config["regimes"]["runaway"])
    edge = escape_boundary(diver, start["initial_velocity"], "shallow")
    result.add("runaway_edge", "", edge, "m", "shallow edge at the runaway's initial velocity")
    run = simulate(diver, **start)
    if run.depth[0] <= 0:
        raise NotApplicable(
            "it starts above the surface, or on it. Set regimes.runaway.initial_depth"
        )
    if run.outcome is not Outcome.SURFACED:
        raise NotApplicable(f"it does not rise to the surface within {start['horizon']:g} s")
    last_two = [-1, -2]  # in the order of rising depth, which np.interp needs
    crossing = np.interp(0, run.depth[last_two], run.time[last_two])
    result.add("surface_time", "", crossing, "s", "time at which the runaway reaches the surface")


if __name__ == "__main__":
    run_compute(compute, snakemake)
