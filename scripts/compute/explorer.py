"""The runs behind the page's sliders: the baseline diver over a grid of delays and gains."""

import math
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from porpoise.calls.progress import tracked
from porpoise.diagnostics import after_transient, amplitude, period
from porpoise.ensemble import summarize
from porpoise.errors import InputError, NotApplicable, ResolutionError
from porpoise.fate import Verdict, has_settled, has_sunk, verdicts
from porpoise.hopf import Regime, critical_delay, hopf_onsets, regime_of
from porpoise.integrator import Outcome, simulate
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.model import Diver, Divers
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, run_compute
from porpoise.protocols.caveats import note_caveats

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Explorer

MOST_STOPS = 28  # of a slider, besides the diver's own value
SAMPLES = 801
GREATEST_KAPPA_P = 14  # as in the paper's chart


class Fate(IntEnum):
    SETTLED = 0
    UNSETTLED = 1
    SURFACED = 2
    SANK = 3
    LOST_LATER = 4
    UNRESOLVED = 5  # the step was too long, or too short for a run to be made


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
    regime, fate = np.zeros(shape, int), np.full(shape, Fate.UNRESOLVED)
    (end, swing, cycle), depth = np.full((3, *shape), np.nan), np.full((*shape, SAMPLES), np.nan)
    for i, delay in enumerate(tracked(delays.tolist(), "delays")):
        row = [replace(own, delay=delay, proportional_gain=gain) for gain in gains.tolist()]
        regime[i] = [regime_of(diver.groups) for diver in row]
        with suppress(InputError):  # too many steps
            fate[i] = fates(row, job.settings)
        for j in np.flatnonzero(fate[i] != Fate.UNRESOLVED):
            depth[i, j], end[i, j], *late = record(row[j], job.settings, result["time"])
            if fate[i, j] in (Fate.SETTLED, Fate.UNSETTLED):
                swing[i, j], cycle[i, j] = late
    result.flags("regime", over, regime, Regime, "regime of small errors")
    result.flags("fate", over, fate, Fate, "what becomes of the diver")
    result.add("depth", f"{over} time", depth.astype(np.float32), "m", "depth")
    result.add("end_time", over, end, "s", "time at which the run ends")
    result.add("peak_to_peak", over, swing, "m", "peak-to-peak depth after the transient")
    result.add("period", over, cycle, "s", "period after the transient")

    edge = Divers.like(own, proportional_gain=np.linspace(0, gains[-1], 400))
    result.axis("edge_gain", edge.proportional_gain, "m3 m-1", "proportional gain")
    onset = hopf_onsets(edge.groups)[0] / edge.rate
    result.add("critical_delay", "edge_gain", onset, "s", "critical delay")


def stops(own: float, end: float) -> NDArray[np.float64]:
    """Round values up to about `end`, and the diver's own."""
    power = 10.0 ** math.floor(math.log10(end / MOST_STOPS))
    step = next(n * power for n in (1, 2, 2.5, 5, 10) if end <= MOST_STOPS * n * power)
    round_ones = [float(f"{step * n:.6g}") for n in range(1, math.ceil(end / step) + 1)]
    return np.union1d(round_ones, [own])


def fates(divers: list[Diver], settings: "Explorer") -> NDArray[np.int_]:
    """Of divers who differ in their gain alone."""
    m, start = settings["steps_per_delay"], settings["initial_error"]
    cases = Cases(
        divers, settings["horizon"], m, transient=settings["transient"], initial_error=start
    )
    runs = summarize(cases, 1)
    conditions = {
        Fate.UNRESOLVED: runs["outcome"] == motion.UNSTABLE,
        Fate.SURFACED: runs["outcome"] == motion.SURFACED,
        Fate.SANK: has_sunk(divers[0], runs),
        Fate.SETTLED: has_settled(divers[0], runs),
    }
    found = np.select(list(conditions.values()), list(conditions), Fate.UNSETTLED)
    for index in np.flatnonzero(found == Fate.UNSETTLED):
        with suppress(ResolutionError):
            if verdicts(divers[index], start, steps_per_delay=m) == Verdict.LOST:
                found[index] = Fate.LOST_LATER
    return found


def record(diver: Diver, settings: "Explorer", times: NDArray[np.float64]) -> tuple[Any, ...]:
    """The run's depth at these times, when it ends, its peak-to-peak and its period."""
    m, start = settings["steps_per_delay"], settings["initial_error"]
    run = simulate(diver, settings["horizon"], steps_per_delay=m, initial_error=start)
    depth = np.interp(times, run.time, run.depth, right=np.nan)
    if run.outcome is Outcome.SURFACED:
        depth[np.flatnonzero(np.isnan(depth))[:1]] = 0  # so that the record reaches the surface
    time, late = (after_transient(x, settings["transient"]) for x in (run.time, run.depth))
    return depth, run.time[-1], 2 * amplitude(late), period(time, late)


if __name__ == "__main__":
    run_compute(compute, snakemake)
