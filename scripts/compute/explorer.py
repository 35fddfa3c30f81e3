"""The runs behind the page's sliders: the baseline diver over a grid of delays and gains."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.experiments.notes import note_caveats
from porpoise.files.netcdf import Result
from porpoise.kernel import motion
from porpoise.linear.hopf import Regime, critical_delay, hopf_onsets, regime_of
from porpoise.model import Diver, Divers
from porpoise.nonlinear.fate import has_sunk
from porpoise.nonlinear.integrator import Outcome, simulate
from porpoise.nonlinear.long_run import FinalState, final_period, final_states
from porpoise.pipeline.job import Job, run_compute
from porpoise.progress import tracked
from porpoise.validation.limits import MAX_STEPS

if TYPE_CHECKING:
    from porpoise.config.schema import Explorer

MOST_STOPS = 28  # positions of a slider, besides the diver's own value
SAMPLES = 801  # in each trace
EDGE_POINTS = 400  # along the edge of the stable region
GREATEST_KAPPA_P = 14  # as in the paper's chart
ROOM = 1.5  # each slider reaches at least this multiple of the diver's own value
MEASURES = {
    "end_time": ("s", "time at which the run that is shown ends"),
    "peak_to_peak": ("m", "final peak-to-peak depth, which is 0 at rest"),
    "period": ("s", "final period"),
    "final_error": ("m", "depth error at the end of the longest run"),
    "final_time": ("s", "time at which the longest run ends"),
}
# The diver's fate as the chart shows it. One who is "lost later" is lost after it ends. A run is
# "unresolved" if the step is too long for the drag, or so short that the run is too large.
SHOWN_FATES = ["settled", "unsettled", "surfaced", "sank", "lost_later", "unresolved"]


class Trace(NamedTuple):
    """One run, and what becomes of the diver in the end."""

    depth: Floats  # m, and NaN once the run has ended
    fate: str  # one of SHOWN_FATES
    measures: dict[str, float]  # by their names in MEASURES


def compute(job: "Job[Explorer]", result: Result) -> None:
    note_caveats(job, result)
    own = job.playing("baseline")
    delays, gains = slider_stops(own)
    result.axis("delay", delays, "s", "reaction delay")
    result.axis("proportional_gain", gains, "m3 m-1", "proportional gain")
    result.axis("time", np.linspace(0, job.settings["horizon"], SAMPLES), "s", "time")
    add_runs(own, job.settings, result)

    edge_gains = np.linspace(0, gains[-1], EDGE_POINTS)
    result.axis("edge_gain", edge_gains, "m3 m-1", "proportional gain")
    result.add("critical_delay", "edge_gain", onsets(own, edge_gains), "s", "critical delay")
    result.add("onset", "proportional_gain", onsets(own, gains), "s", "critical delay at each stop")


def add_runs(own: Diver, settings: "Explorer", result: Result) -> None:
    """Run the diver with each delay and each gain of the result's axes."""
    delays, gains = result["delay"], result["proportional_gain"]
    shape = (delays.size, gains.size)
    regime = np.zeros(shape, int)
    fate = np.full(shape, SHOWN_FATES.index("unresolved"))
    depth = np.full((*shape, SAMPLES), np.nan)
    measures = {name: np.full(shape, np.nan) for name in MEASURES}
    for i, delay in enumerate(tracked(delays.tolist(), "delays")):
        row = [replace(own, delay=delay, proportional_gain=gain) for gain in gains.tolist()]
        regime[i] = [regime_of(diver.groups) for diver in row]
        for j, state in enumerate(resolved_states(row[0], gains, settings)):
            if state.outcome == motion.UNSTABLE:
                continue
            trace = trace_of(row[j], state, settings, result["time"])
            depth[i, j] = trace.depth
            fate[i, j] = SHOWN_FATES.index(trace.fate)
            for name, value in trace.measures.items():
                measures[name][i, j] = value

    over = "delay proportional_gain"
    result.flags("regime", over, regime, Regime, "regime of small errors")
    result.flags("fate", over, fate, SHOWN_FATES, "what becomes of the diver")
    result.add("depth", f"{over} time", depth.astype(np.float32), "m", "depth")
    for name, (unit, meaning) in MEASURES.items():
        result.add(name, over, measures[name], unit, meaning)


def onsets(diver: Diver, gains: Floats) -> Floats:
    """The critical delay, in s, with each gain. It is NaN where no delay is stable."""
    divers = Divers.like(diver, proportional_gain=gains)
    theta, _ = hopf_onsets(divers.groups)
    return np.asarray(theta / divers.rate)


def slider_stops(own: Diver) -> tuple[Floats, Floats]:
    """The delays and the gains that the sliders offer. The delays reach twice the onset or more."""
    try:
        longest = max(2 * critical_delay(own), ROOM * own.delay)
    except NotApplicable:
        longest = 2 * ROOM * own.delay
    strongest = max(GREATEST_KAPPA_P * own.stiffness / own.authority, ROOM * own.proportional_gain)
    return stops(own.delay, longest), stops(own.proportional_gain, strongest)


def stops(own: float, end: float) -> Floats:
    """Evenly spaced round numbers that reach `end`, together with the diver's own value."""
    power = 10.0 ** math.floor(math.log10(end / MOST_STOPS))
    step = next(n * power for n in (1, 2, 2.5, 5, 10) if end <= MOST_STOPS * n * power)
    # Going through text turns a product such as 0.30000000000000004 into 0.3.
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


def trace_of(diver: Diver, state: FinalState, settings: "Explorer", times: Floats) -> Trace:
    """The depth at these times, beside the state that a long enough run has ended in."""
    start = settings["initial_error"]
    run = simulate(
        diver, settings["horizon"], steps_per_delay=settings["steps_per_delay"], initial_error=start
    )
    depth = np.interp(times, run.time, run.depth, right=np.nan)
    if run.outcome is Outcome.SURFACED:
        depth[np.flatnonzero(np.isnan(depth))[:1]] = 0  # so that the record reaches the surface
        fate = "surfaced"
    elif not state.fate.is_lost:
        fate = "settled" if state.settled else "unsettled"
    elif has_sunk(diver, {"final_error": run.error[-1]}):
        fate = "sank"
    else:
        fate = "lost_later"
    measures = {
        "end_time": run.time[-1],
        "peak_to_peak": state.swing,
        "period": final_period(diver, start, state),
        "final_error": state.error,
        "final_time": state.time,
    }
    return Trace(depth, fate, measures)


if __name__ == "__main__":
    run_compute(compute, snakemake)
