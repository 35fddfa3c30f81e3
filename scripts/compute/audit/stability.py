"""Which parameter makes each diver unstable, and where the Hopf boundary ends."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError, NotApplicable
from porpoise.experiments.notes import note_caveats
from porpoise.experiments.quoted import quoted
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import hopf_boundary, hopf_end, is_stable
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver, Divers
from porpoise.nonlinear.averaging import amplitude_slope
from porpoise.pipeline.job import Job, if_applicable, linear, run_compute

if TYPE_CHECKING:
    from porpoise.config.schema import StabilityChart

CURVE_POINTS = 400
# The curve is drawn from this far above the frequency at its end, where the period is infinite.
NEAREST_TO_END = 0.01


def compute(job: Job[None], result: Result) -> None:
    note_caveats(job, result, job.names)
    with if_applicable(result, "Causes"):
        causes(job, result)
    with if_applicable(result, job.name_of("baseline")):
        boundary(job, result)
        with if_applicable(result, "Size of the cycle"):
            sizes(job.playing("baseline"), result)


def causes(job: Job[None], result: Result) -> None:
    """Swap one parameter at a time, each way: to see if it suffices, and if it is needed."""
    baseline = job.playing("baseline")
    if not is_stable(baseline.groups):
        raise NotApplicable("the baseline diver is unstable already")
    divers = {name: job.diver(name) for name in job.names}
    unstable = {name: diver for name, diver in divers.items() if not is_stable(diver.groups)}
    if not unstable:
        raise NotApplicable("every diver hovers")

    keys = np.array([field.name for field in fields(Diver) if field.name != "constants"])

    def abscissa(diver: Diver) -> float:
        return rightmost_root(diver.groups, job.order).real

    left_out = []

    def borrowing(taker: str, giver: str) -> list[float]:
        """The taker's abscissa with each of the giver's parameters in turn.

        It is NaN where that changes nothing, or gives a diver who cannot be neutral.
        """
        own = job.diver(taker)
        abscissas = np.full(keys.size, np.nan)
        for place, key in enumerate(keys):
            changed = replace(own, **{key: getattr(job.diver(giver), key)})
            if Divers.like(changed).groups == own.groups:  # whether or not they can be neutral
                continue
            try:
                changed.require_neutral()
            except InputError:
                left_out.append(f"{taker} with the {key} of {giver}")
            else:
                abscissas[place] = abscissa(changed)
        return list(abscissas)

    baseline_name = job.name_of("baseline")
    swapped = np.array([borrowing(baseline_name, name) for name in unstable])
    restored = np.array([borrowing(name, baseline_name) for name in unstable])
    if left_out:
        result.note(f"Causes not tried, as the diver could not be neutral: {'; '.join(left_out)}.")
    matters = np.isfinite([swapped, restored]).any(axis=(0, 1))
    result.add("baseline_abscissa", "", abscissa(baseline), "1", "the baseline's abscissa")
    result.axis("diver", list(unstable), "1", "unstable diver")
    result.axis("parameter", keys[matters], "1", "parameter that the baseline takes from the diver")
    result.add("abscissa", "diver", list(map(abscissa, unstable.values())), "1", "own abscissa")
    meaning = "abscissa of the baseline with only this changed"
    result.add("swapped_abscissa", "diver parameter", swapped[:, matters], "1", meaning)
    meaning = "abscissa of the diver with only this as the baseline has it"
    result.add("restored_abscissa", "diver parameter", restored[:, matters], "1", meaning)


def boundary(job: Job[None], result: Result) -> None:
    """Follow the Hopf curve to its end, and mark the last point that the paper quotes on it."""
    baseline = job.playing("baseline")
    zeta, kappa_d = baseline.groups.zeta, baseline.groups.kappa_d
    if zeta == kappa_d == 0:
        raise NotApplicable("with neither linear drag nor derivative gain there is no boundary")
    paper: StabilityChart = job.config["stability_chart"]
    sampled = linear(paper["hopf_frequencies"])
    end = hopf_end(zeta, kappa_d)
    result.add("end_theta", "", end.theta, "1", "delay at which the boundary meets kappa_p = 1")
    end_period = baseline.period_of(end.frequency)
    result.add("end_period", "", end_period, "s", "period where the boundary ends, if finite")

    rank = paper["quoted_ranks"]["long"]
    frequency = end.frequency + np.geomspace(NEAREST_TO_END, sampled[-1], CURVE_POINTS)
    sample = quoted(sampled, hopf_boundary(zeta, kappa_d, sampled)[0], rank)
    result.axis("frequency", frequency, "1", "crossing frequency Omega_H")

    def add_points(prefix: str, over: str, omega: Floats | float) -> None:
        theta, kappa_p = hopf_boundary(zeta, kappa_d, omega)
        period = np.vectorize(baseline.period_of)(omega)
        result.add(f"{prefix}theta", over, theta, "1", "delay on the boundary")
        result.add(f"{prefix}kappa_p", over, kappa_p, "1", "gain on the boundary")
        result.add(f"{prefix}period", over, period, "s", "period on the boundary")

    add_points("", "frequency", frequency)
    add_points("quoted_", "", sample)

    meaning = "share of the steps along the boundary at which the period rises with the delay"
    result.add("rising_period", "", rising_share(result["period"], result), "1", meaning)


def sizes(baseline: Diver, result: Result) -> None:
    """Find how large a cycle is just past each point of the boundary, on which it has no size."""
    least_gain = baseline.stiffness / baseline.authority
    divers = [replace(baseline, proportional_gain=least_gain * k) for k in result["kappa_p"]]
    slope = np.array(list(map(amplitude_slope, divers)))
    size = slope * result["theta"] / baseline.rate
    result.add("amplitude_slope", "frequency", slope, "m s-1", "amplitude over delay excess")
    result.add("size", "frequency", size, "m", "amplitude over the excess as a share of the delay")
    meaning = "share of the steps along the boundary at which the size rises with the delay"
    result.add("rising_size", "", rising_share(size, result), "1", meaning)


def rising_share(values: Floats, result: Result) -> float:
    """The share of the steps along the boundary at which these values rise with the delay."""
    return float(np.mean(np.diff(values) * np.diff(result["theta"]) > 0))


if __name__ == "__main__":
    run_compute(compute, snakemake)
