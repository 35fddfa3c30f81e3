"""The runs behind the page's sliders: the baseline diver over a grid of delays and gains."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.experiments.caveats import note_caveats
from porpoise.fate import has_sunk
from porpoise.hopf import Regime, critical_delay, hopf_onsets, regime_of
from porpoise.integrator import Outcome, simulate
from porpoise.kernel import motion
from porpoise.long_run import FinalState, final_period, final_states
from porpoise.model import Diver, Divers
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, run_compute
from porpoise.progress import tracked
from porpoise.validation.limits import MAX_STEPS

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Explorer

MOST_STOPS = 28  # of a slider, besides the diver's own value
SAMPLES = 801
GREATEST_KAPPA_P = 14  # as in the paper's chart
MEASURES = {
    "end_time": ("s", "time at which the run that is shown ends"),
    "peak_to_peak": ("m", "final peak-to-peak depth, which is 0 at rest"),
    "period": ("s", "final period"),
    "final_error": ("m", "depth error at the end of the longest run"),
    "final_time": ("s", "time at which the longest run ends"),
}


# A point is unresolved if its step is too long for the drag, or so short that a run is too large.
FATES = "settled", "unsettled", "surfaced", "sank", "lost_later", "unresolved"
SETTLED, UNSETTLED, SURFACED, SANK, LOST_LATER, UNRESOLVED = range(6)


def compute(job: "Job[Explorer]", result: Result) -> None:
    note_caveats(job, result)
    own, longest = job.playing("baseline"), 3 * job.playing("baseline").delay
    with suppress(NotApplicable):
        longest = max(2 * critical_delay(own), 1.5 * own.delay)
    strongest = max(GREATEST_KAPPA_P * own.stiffness / own.authority, 1.5 * own.proportional_gain)
    delays, gains = stops(own.delay, longest), stops(own.proportional_gain, strongest)
    result.axis("delay", delays, "s", "reaction delay")
    result.axis("proportional_gain", gains, "m3 m-1", "proportional gain")
    result.axis("time", np.linspace(0, job.settings["horizon"], SAMPLES), "s", "time")

    over, shape = "delay proportional_gain", (delays.size, gains.size)
    regime, fate = np.zeros(shape, int), np.full(shape, UNRESOLVED)
    depth = np.full((*shape, SAMPLES), np.nan)
    measures = {name: np.full(shape, np.nan) for name in MEASURES}
    for i, delay in enumerate(tracked(delays.tolist(), "delays")):
        row = [replace(own, delay=delay, proportional_gain=gain) for gain in gains.tolist()]
        regime[i] = [regime_of(diver.groups) for diver in row]
        for j, state in enumerate(resolved_states(row[0], gains, job.settings)):
            if state.outcome != motion.UNSTABLE:
                depth[i, j], fate[i, j], found = describe(
                    row[j], state, job.settings, result["time"]
                )
                for name, value in found.items():
                    measures[name][i, j] = value
    result.flags("regime", over, regime, Regime, "regime of small errors")
    result.flags("fate", over, fate, FATES, "what becomes of the diver")
    result.add("depth", f"{over} time", depth.astype(np.float32), "m", "depth")
    for name, (unit, meaning) in MEASURES.items():
        result.add(name, over, measures[name], unit, meaning)

    edge = Divers.like(own, proportional_gain=np.linspace(0, gains[-1], 400))
    result.axis("edge_gain", edge.proportional_gain, "m3 m-1", "proportional gain")
    onset = hopf_onsets(edge.groups)[0] / edge.rate
    result.add("critical_delay", "edge_gain", onset, "s", "critical delay")


def stops(own: float, end: float) -> Floats:
    """Round values up to about `end`, and the diver's own."""
    power = 10.0 ** math.floor(math.log10(end / MOST_STOPS))
    step = next(n * power for n in (1, 2, 2.5, 5, 10) if end <= MOST_STOPS * n * power)
    round_ones = [float(f"{step * n:.6g}") for n in range(1, math.ceil(end / step) + 1)]
    return np.union1d(round_ones, [own])


def resolved_states(diver: Diver, gains: Floats, settings: "Explorer") -> list[FinalState]:
    """Where the diver ends up with each gain. There are none if a run would take too many steps."""
    if settings["horizon"] * settings["steps_per_delay"] >= MAX_STEPS * diver.delay:
        return []
    return list(
        final_states(
            diver,
            settings["initial_error"],
            gain=gains,
            steps_per_delay=settings["steps_per_delay"],
            first_horizon=settings["horizon"],
            transient=settings["transient"],
        )
    )


def describe(
    diver: Diver, state: FinalState, settings: "Explorer", times: Floats
) -> tuple[Floats, int, dict[str, float]]:
    """The depth at these times, the diver's fate, and the MEASURES."""
    m, start = settings["steps_per_delay"], settings["initial_error"]
    run = simulate(diver, settings["horizon"], steps_per_delay=m, initial_error=start)
    depth = np.interp(times, run.time, run.depth, right=np.nan)
    if run.outcome is Outcome.SURFACED:
        depth[np.flatnonzero(np.isnan(depth))[:1]] = 0  # so that the record reaches the surface
        fate = SURFACED
    elif state.outcome == motion.COMPLETED:
        fate = SETTLED if state.settled else UNSETTLED
    else:
        fate = SANK if has_sunk(diver, {"final_error": run.error[-1]}) else LOST_LATER
    values = run.time[-1], state.swing, final_period(diver, start, state), state.error, state.time
    return depth, fate, dict(zip(MEASURES, values, strict=True))


if __name__ == "__main__":
    run_compute(compute, snakemake)
