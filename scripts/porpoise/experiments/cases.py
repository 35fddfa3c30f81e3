"""Whether a run that is meant to show hover, porpoising or runaway does show it.

The config only says which diver is to play each role. A run earns the name "Hover case" if its
diver does come to rest at the target, and if the run is long enough to show that. Otherwise it is
named for what it does show, and a note says why. The one name without a note is that of a rest off
the target under a dead band, which is to be expected. A run's "sequel" is the same run, left to go
on until the diver is lost or has settled.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics.summaries import after_transient
from porpoise.experiments.endings import LongRun, long_run
from porpoise.files.netcdf import Result
from porpoise.model import Diver
from porpoise.nonlinear.fate import Fate, has_sunk
from porpoise.nonlinear.integrator import Outcome, Run
from porpoise.pipeline.job import Job, RunArguments

EXPECTED = {"hover": Fate.RESTS, "porpoising": Fate.CYCLES, "runaway": Fate.SURFACES}
NAMES = {
    Fate.RESTS: "Comes to rest",
    Fate.CYCLES: "Steady cycle",
    Fate.SURFACES: "Reaches the surface",
    Fate.SINKS: "Sinks",
    Fate.UNDECIDED: "Has not settled",
    Fate.STARTS_IN_AIR: "Starts out of the water",
    Fate.UNDISTURBED: "Undisturbed",
}
# The names of a run that was to be a runaway, if the diver is kept.
RECOVERIES = {Fate.RESTS: "Recovers", Fate.CYCLES: "Recovers into a cycle"}
NOT_YET = {
    Fate.RESTS: "Not yet at rest",
    Fate.CYCLES: "Not yet steady",
    Fate.SURFACES: "Not yet at the surface",
}
# A picture shows where the diver ends up if it is off by less than this share of its depth range.
VISIBLE = 0.1
# A small cycle can hide within that share, so its swing must also be off by less than this share.
SAME_CYCLE = 0.5
ON_TARGET = 0.01  # m: a diver who rests this near to the target holds it


@dataclass(frozen=True)
class Case:
    """One role's run in a figure."""

    regime: str  # which is also the name of the role
    key: str  # of the run's settings in the config
    settings: RunArguments
    run: Run
    late_depth: Floats  # the part of the run in which the regime should be seen


def name_cases(job: Job[Any], result: Result, cases: list[Case]) -> None:
    """Record what each run shows, over the result's axis `regime`."""
    sequels = [long_run(job.playing(case.regime), case.settings) for case in cases]
    names = [_name(job, result, *pair) for pair in zip(cases, sequels, strict=True)]
    endings = [sequel.fate for sequel in sequels]
    result.flags("ending", "regime", endings, Fate, "what the diver does if the run goes on")
    result.add("case", "regime", names, "1", "what the run shows, as the figure names it")


def _name(job: Job[Any], result: Result, case: Case, sequel: LongRun) -> str:
    """Name the run. If it does not show what its role calls for, note why."""
    run = case.run
    in_the_end = f"{job.name_of(case.regime)} {sequel.in_words}"
    end_time = np.format_float_positional(run.time[-1], precision=4, fractional=False, trim="-")
    is_shown = _shows_ending(job.playing(case.regime), case, sequel)

    # A run that ends after one step started beyond integration.stop_margin, and shows nothing.
    is_seen_to_sink = sequel.fate is Fate.SINKS and run.time[-1] > run.step
    if run.outcome is Outcome.SANK and not is_seen_to_sink:
        result.note(
            f"The run for {case.regime} ends at a depth of {run.depth[-1]:.1f} m because of "
            f"integration.stop_margin. Left to go on, {in_the_end}. Raise that margin, or change "
            f"the start of {case.key}."
        )
        return f"Stopped after {end_time} s"
    if sequel.fate is not EXPECTED[case.regime]:
        result.note(
            f"The run for {case.regime} does not show that regime: {in_the_end}. "
            f"Change roles.{case.regime}, that diver, or the start of {case.key}."
        )
        if case.regime == "runaway" and sequel.fate in RECOVERIES:
            return RECOVERIES[sequel.fate]
        return NAMES[sequel.fate] if is_shown else f"{NAMES[sequel.fate]} later"
    if not is_shown:
        result.note(
            f"The run for {case.regime} is too short, at {end_time} s, to show that "
            f"{in_the_end}. Raise {case.key}.horizon."
        )
        return NOT_YET[sequel.fate]
    if sequel.fate is Fate.RESTS:
        return _name_of_hover(job, result, case, sequel)
    return f"{case.regime.capitalize()} case"


def _name_of_hover(job: Job[Any], result: Result, case: Case, sequel: LongRun) -> str:
    """Name a run that is seen to come to rest, which need not be at the target."""
    diver = job.playing(case.regime)
    error = sequel.depth - diver.target_depth
    if abs(error) <= ON_TARGET:
        return "Hover case"
    # With a dead band, a rest beside the target is normal, so the name alone says how far it is.
    if not diver.dead_band:
        result.note(
            f"The run for hover does not end at the target of {diver.target_depth:g} m: "
            f"{job.name_of(case.regime)} {sequel.in_words}. "
            f"Change roles.hover, that diver, or the start of {case.key}."
        )
    return f"Rests {abs(error):.2f} m too {'deep' if error > 0 else 'shallow'}"


def _shows_ending(diver: Diver, case: Case, sequel: LongRun) -> bool:
    """Whether a reader can see in the run what the long run has found."""
    run = case.run
    visible = VISIBLE * np.ptp(run.depth)
    match sequel.fate:
        case Fate.RESTS:
            second_half = after_transient(case.late_depth, 0.5)
            return bool(np.abs(second_half - sequel.depth).max() <= visible)
        case Fate.CYCLES:
            tolerance = min(visible, SAME_CYCLE * sequel.swing)
            return bool(abs(np.ptp(case.late_depth) - sequel.swing) <= tolerance)
        case Fate.SURFACES:
            return bool(run.depth.min() <= 0)
        case Fate.SINKS:
            ends_too_deep = bool(has_sunk(diver, {"final_error": run.error[-1]}))
            return run.outcome is Outcome.SANK or ends_too_deep
        case _:
            return True
