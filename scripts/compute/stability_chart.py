"""The spectral abscissa over delay and gain, the Hopf boundary, and each diver's root.

The chart is a slice at the baseline's damping ratio and derivative gain. A marker on it suggests
that the shading beneath is that diver's stability. `note_divers_off_the_map` tests that there is
any shading, and `compare_with_slice` that it is right.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.quoted import quoted
from porpoise.hopf import hopf_boundary, is_stable
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.root_map import rightmost_roots
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import StabilityChart


def compute(job: "Job[StabilityChart]", result: Result) -> None:
    note_caveats(job, result, job.names)
    abscissa_map(job, result)
    boundary(job, result)
    operating_points(job, result)
    note_divers_off_the_map(result)
    compare_with_slice(job, result)


def abscissa_map(job: "Job[StabilityChart]", result: Result) -> None:
    groups = job.playing("baseline").groups
    result.add("zeta", "", groups.zeta, "1", "damping ratio of the slice")
    result.add("kappa_d", "", groups.kappa_d, "1", "derivative gain of the slice")
    result.axis("kappa_p", linear(job.settings["kappa_p"]), "1", "proportional gain")
    result.axis("theta", linear(job.settings["theta"]), "1", "delay")
    roots = rightmost_roots(
        groups.zeta,
        result["kappa_p"][:, None],
        groups.kappa_d,
        result["theta"],
        job.settings["map_order"],
    )
    result.add("abscissa", "kappa_p theta", roots.real, "1", "spectral abscissa")


def boundary(job: "Job[StabilityChart]", result: Result) -> None:
    baseline = job.playing("baseline")
    frequency = linear(job.settings["hopf_frequencies"])
    theta, kappa_p = hopf_boundary(baseline.groups.zeta, baseline.groups.kappa_d, frequency)
    period = np.where(np.isnan(theta), np.nan, list(map(baseline.period_of, frequency)))
    result.axis("hopf_frequency", frequency, "1", "crossing frequency Omega_H")
    result.add("hopf_theta", "hopf_frequency", theta, "1", "delay on the Hopf boundary")
    result.add("hopf_kappa_p", "hopf_frequency", kappa_p, "1", "gain on the Hopf boundary")
    result.add("hopf_period", "hopf_frequency", period, "s", "period on the Hopf boundary")
    if np.isnan(theta).all():
        result.note(
            "No Hopf boundary: kappa_p is under 1 at all of these frequencies. "
            "Raise stability_chart.hopf_frequencies.stop."
        )
    elif np.nanmax(theta) == 0:
        result.note(
            "With no linear drag and no derivative gain, any delay makes the baseline diver "
            "unstable, so the Hopf curve is the line θ = 0. Raise either, or change roles.baseline."
        )

    # The paper quotes two points of this curve, which the config names by their rank.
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


def note_divers_off_the_map(result: Result) -> None:
    """Name the divers whose delay or gain lies beyond the grid, and the key that would reach it."""
    for group, quantity in (("theta", "delay"), ("kappa_p", "gain")):
        own = result[f"diver_{group}"]
        is_off = (own < result[group].min()) | (own > result[group].max())
        if is_off.any():
            result.note(
                f"The map does not reach the {quantity} of {', '.join(result['diver'][is_off])}. "
                f"Widen stability_chart.{group}."
            )


def compare_with_slice(job: "Job[StabilityChart]", result: Result) -> None:
    """Find the divers whose own stability is not that of the slice at their delay and gain."""
    baseline = job.name_of("baseline")
    differs = []
    for name in job.names:
        own = job.diver(name).groups
        on_slice = own._replace(zeta=result["zeta"], kappa_d=result["kappa_d"])
        differs.append(is_stable(own) != is_stable(on_slice))
        if differs[-1]:
            truth, shading = ("stable", "unstable") if is_stable(own) else ("unstable", "stable")
            result.note(
                f"{name} is {truth}, although their marker lies in the {shading} region. The chart "
                f"is a slice for {baseline}, and {name} has ζ = {own.zeta:.3g} and κ_d = "
                f"{own.kappa_d:.3g}. Set roles.baseline to {name} for their own slice."
            )
    meaning = "1 if the diver's own stability is not that of the slice at their marker, else 0"
    result.add("differs_from_slice", "diver", np.array(differs, np.int8), "1", meaning)


if __name__ == "__main__":
    run_compute(compute, snakemake)
