"""The spectral abscissa over delay and gain, and each diver's Hopf curve and root.

The map is a slice at the baseline's damping ratio and derivative gain. Any other diver has their
own, so it is their own Hopf curve that shows how far they are from onset.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.experiments.notes import note_caveats
from porpoise.experiments.quoted import quoted
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import hopf_boundary, hopf_onsets
from porpoise.linear.root_map import rightmost_roots
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Groups
from porpoise.pipeline.job import Job, linear, run_compute

if TYPE_CHECKING:
    from porpoise.config.schema import StabilityChart
    from porpoise.config.values import GridKeys

# The map reaches at least from the first of these times the least diver's value, to the second
# times the greatest.
ROOM_BELOW, ROOM_ABOVE = 0.8, 1.05
CURVE_POINTS = 400
LEAST_SURPLUS = 1e-3  # of kappa_p over 1, where a Hopf curve ends and its period may be infinite


def compute(job: "Job[StabilityChart]", result: Result) -> None:
    note_caveats(job, result, job.names)
    operating_points(job, result)
    abscissa_map(job, result)
    own_curves(job, result)
    boundary(job, result)


def abscissa_map(job: "Job[StabilityChart]", result: Result) -> None:
    groups = job.playing("baseline").groups
    gains = reaching(job.settings["kappa_p"], result["diver_kappa_p"])
    delays = reaching(job.settings["theta"], result["diver_theta"])
    result.add("zeta", "", groups.zeta, "1", "damping ratio of the slice")
    result.add("kappa_d", "", groups.kappa_d, "1", "derivative gain of the slice")
    result.axis("kappa_p", gains, "1", "proportional gain")
    result.axis("theta", delays, "1", "delay")
    order = job.settings["map_order"]
    roots = rightmost_roots(groups.zeta, gains[:, None], groups.kappa_d, delays, order)
    result.add("abscissa", "kappa_p theta", roots.real, "1", "spectral abscissa")


def reaching(grid: "GridKeys[float]", own: Floats) -> Floats:
    """The points of a grid, which is widened if need be to reach the divers' own values."""
    start = min(grid["start"], ROOM_BELOW * own.min())
    stop = max(grid["stop"], ROOM_ABOVE * own.max())
    return np.linspace(start, stop, grid["points"])


def own_curves(job: "Job[StabilityChart]", result: Result) -> None:
    """Record each diver's Hopf curve, from its end at kappa_p = 1 up to the top of the map."""
    greatest_surplus = max(result["kappa_p"][-1] - 1, 1)
    gains = 1 + np.geomspace(LEAST_SURPLUS, greatest_surplus, CURVE_POINTS)
    zeta, kappa_d = result["diver_zeta"][:, None], result["diver_kappa_d"][:, None]
    theta, frequency = hopf_onsets(Groups(zeta, gains, kappa_d, theta=0.0))  # type: ignore[arg-type]
    rates = np.array([[job.diver(name).rate] for name in job.names])
    period = 2 * np.pi / (rates * frequency)

    over = "diver curve_kappa_p"
    result.axis("curve_kappa_p", gains, "1", "proportional gain")
    result.add("curve_theta", over, theta, "1", "delay on the diver's own Hopf curve")
    result.add("curve_frequency", over, frequency, "1", "crossing frequency on that curve")
    result.add("curve_period", over, period, "s", "period on that curve")
    for name in result["diver"][np.isnan(theta).all(axis=1)]:
        result.note(
            f"{name} has no Hopf curve: with no linear drag and no derivative gain, any delay "
            "makes them unstable."
        )


def boundary(job: "Job[StabilityChart]", result: Result) -> None:
    """Record the baseline's Hopf curve at the paper's frequencies, and its quoted points."""
    baseline = job.playing("baseline")
    frequency = linear(job.settings["hopf_frequencies"])
    theta, kappa_p = hopf_boundary(baseline.groups.zeta, baseline.groups.kappa_d, frequency)
    period = np.where(np.isnan(theta), np.nan, list(map(baseline.period_of, frequency)))
    result.axis("hopf_frequency", frequency, "1", "crossing frequency Omega_H")
    result.add("hopf_theta", "hopf_frequency", theta, "1", "delay on the Hopf boundary")
    result.add("hopf_kappa_p", "hopf_frequency", kappa_p, "1", "gain on the Hopf boundary")
    result.add("hopf_period", "hopf_frequency", period, "s", "period on the Hopf boundary")

    ranks = job.settings["quoted_ranks"]
    result.axis("quoted", ["short", "long"], "1", "point of the boundary that the paper quotes")
    for quantity in ("frequency", "theta", "kappa_p", "period"):
        curve = result.variables[f"hopf_{quantity}"]
        values = [quoted(curve.values, theta, ranks[name]) for name in ("short", "long")]
        result.add(f"quoted_{quantity}", "quoted", values, **curve.attributes)


def operating_points(job: "Job[StabilityChart]", result: Result) -> None:
    """Record each diver's own groups, which place their marker, and their rightmost root."""
    divers = [job.diver(name) for name in job.names]
    roots = np.array([rightmost_root(diver.groups, job.order) for diver in divers])
    periods = [diver.period_of(root.imag) for diver, root in zip(divers, roots, strict=True)]
    result.axis("diver", job.names, "1", "diver")
    for group in ("zeta", "kappa_p", "kappa_d", "theta"):
        values = [getattr(diver.groups, group) for diver in divers]
        result.add(f"diver_{group}", "diver", values, "1", f"the diver's own {group}")
    result.add("root_real", "diver", roots.real, "1", "real part of the rightmost root")
    result.add("root_imag", "diver", roots.imag, "1", "imaginary part of the rightmost root")
    result.add("period", "diver", periods, "s", "period of the rightmost root")


if __name__ == "__main__":
    run_compute(compute, snakemake)
