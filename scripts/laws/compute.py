"""The config's divers under one control law: a run, where it ends, the onset and the margins."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from porpoise import netcdf
from porpoise.diagnostics import after_transient, period
from porpoise.errors import InputError, NotApplicable, ResolutionError
from porpoise.experiments.caveats import caveats
from porpoise.fate import first_horizon_of
from porpoise.files.digest import digest_of_file
from porpoise.hopf import critical_delay, hopf_onsets
from porpoise.integrator import simulate
from porpoise.kernel import motion
from porpoise.kernel.cases import blow_up
from porpoise.laws import onset
from porpoise.laws.definition import Law
from porpoise.laws.loading import load_law
from porpoise.long_run import FinalState, final_period, final_states, last_run
from porpoise.margins import SEEDS, margins_by_seed
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

START = 1.0  # m too deep, at rest
OTHER_STARTS = 0.01, 2, -2, 3, -3, 5, -5, 10, -10, 20, -20  # m; those within the margins are tried
TIME = np.linspace(0, 240, 961)  # s
EVEN_DELAYS, NEAR_ONSET = 14, (0.96, 1.04, 1.15)
POINTS = 1 + EVEN_DELAYS + len(NEAR_ONSET)
RANDOM_HORIZON = 4000  # s, of the runs that give a random law's swing and period
# Each variable's dimensions besides `diver`, its unit and its meaning.
VARIABLES = {
    "critical_delay": ("", "s", "critical delay"),
    "peak_to_peak": ("", "m", "final peak-to-peak depth, from 1 m too deep"),
    "period": ("", "s", "final period, from 1 m too deep"),
    "shallow_margin": ("", "m", "first shallow error from which the diver is lost"),
    "deep_margin": ("", "m", "first deep error from which the diver is lost"),
    "settled": ("", "1", "1 if peak_to_peak is final, and 0 if the run had not settled"),
    "lost": ("", "1", "1 if the diver is lost from 1 m too deep, and 0 if not"),
    "error": ("time", "m", "depth error"),
    "delay": ("point", "s", "reaction delay"),
    "swing": ("point", "m", "final peak-to-peak depth at this delay; NaN if the diver is lost"),
    "swing_settled": ("point", "1", "1 if swing is final, and 0 if the run had not settled"),
}


class Trial:
    """One diver under one law. `law` is None for the paper's."""

    def __init__(self, diver: Diver, law: Law | None) -> None:
        self.diver, self.law, self.solver = diver, law, law._solver() if law else None
        self.is_random = bool(self.solver and self.solver.is_random)
        shapes = {"": (), "time": TIME.shape, "point": (POINTS,)}
        self.values: dict[str, Any] = {
            name: np.full(shapes[over], np.nan) for name, (over, *_) in VARIABLES.items()
        }
        self.notes: list[str] = []
        self.cautions: list[str] = []  # those of the notes that the figure repeats
        if law and diver.dead_band:
            self.caution("not run, since this diver's dead band is part of the paper's law")
            return
        self.notes += caveats(diver)
        for what, part in {
            "run": self.add_run,
            "onset": self.add_onset,
            "margins": self.add_margins,
            "swing": self.add_random_swing if self.is_random else self.add_final_state,
            "curve of swings": self.add_curve,
        }.items():
            with self.noting_failure(what):
                part()

    def caution(self, note: str) -> None:
        self.notes.append(note)
        self.cautions.append(note)

    @contextmanager
    def noting_failure(self, what: str) -> Iterator[None]:
        try:
            yield
        except NotApplicable as reason:
            self.caution(str(reason))
        except ResolutionError:
            self.caution(f"no {what}, as runs blew up: a state may be too fast for the step")

    def final_state(self, diver: Diver, start: float, **options: Any) -> FinalState:
        (state,) = final_states(diver, start, self.law, **options)
        if state.outcome == motion.UNSTABLE:
            raise blow_up(state.step)
        return state

    def add_run(self) -> None:
        run = simulate(self.diver, TIME[-1], initial_error=START, law=self.law, seed=SEEDS[0])
        self.values["error"] = np.interp(TIME, run.time, run.error, right=np.nan)

    def add_onset(self) -> None:
        if not self.solver:
            self.values["critical_delay"] = critical_delay(self.diver)
            return
        found = onset.find_onset(self.diver, self.solver)
        self.values["critical_delay"] = found.delay
        if found.stable_from:
            self.caution(f"small errors also grow at delays below {found.stable_from:.2g} s")
        if self.is_random:
            self.notes.append(
                f"the onset is the mean of {seeds_in_words(onset.SEEDS)} over "
                f"{found.horizon:,.0f} s, with a standard error of {found.error:.1g} s"
            )

    def add_margins(self) -> None:
        found = margins_by_seed(self.diver, self.solver)
        self.values |= {"shallow_margin": found[:, 0].max(), "deep_margin": found[:, 1].min()}
        if np.isnan(found).any():
            self.caution("a margin was not found, as runs neither settle nor lose the diver")
        if self.is_random:
            self.notes.append(
                f"the margins are the narrowest of {seeds_in_words(SEEDS)} over "
                f"{first_horizon_of(self.diver, True):,.0f} s, which differ by up to "
                f"{np.ptp(found, axis=0).max():.3f} m"
            )

    def add_final_state(self) -> None:
        near = self.final_state(self.diver, START)
        self.values |= {"peak_to_peak": near.swing, "settled": near.settled}
        self.values["lost"] = near.outcome != motion.COMPLETED
        self.values["period"] = final_period(self.diver, START, near, self.law)
        if not near.settled or not self.values["period"] > 0:
            self.notes.append(f"from {START:g} m too deep the diver {in_words(near)}")
        for start in OTHER_STARTS:
            within = self.values["shallow_margin"] < start < self.values["deep_margin"]
            if within and differ(near, far := self.final_state(self.diver, start)):
                side = "deep" if start > 0 else "shallow"
                self.caution(
                    f"the end depends on the start: from {abs(start):g} m too {side} the diver "
                    f"{in_words(far)}"
                )
                break

    def add_random_swing(self) -> None:
        options = {"first_horizon": RANDOM_HORIZON}
        states = [self.final_state(self.diver, START, seed=seed, **options) for seed in SEEDS]
        lost = sum(state.outcome != motion.COMPLETED for state in states)
        runs = f"{seeds_in_words(SEEDS)} over {RANDOM_HORIZON:,} s"
        self.values |= {"lost": lost > 0, "settled": all(state.at_rest for state in states)}
        swings = [state.swing for state in states]
        self.values["peak_to_peak"] = np.mean(swings)
        if lost or self.values["settled"]:
            end = f"is lost under {lost} of" if lost else "comes to rest under all of"
            self.notes.append(f"from {START:g} m too deep the diver {end} {runs}")
            return
        periods = [self.late_period(seed, states[0]) for seed in SEEDS]
        self.values["period"] = np.mean(periods)
        errors = np.std([swings, periods], axis=1, ddof=1) / math.sqrt(len(SEEDS))
        self.notes.append(
            f"a random run never settles: swing and period are the means of {runs}, in the second "
            f"half, with standard errors of {errors[0]:.1g} m and {errors[1]:.1g} s"
        )

    def late_period(self, seed: int, state: FinalState) -> float:
        run = last_run(self.diver, START, state, self.law, seed)
        return period(after_transient(run.time, 0.5), after_transient(run.error, 0.5))

    def add_curve(self) -> None:
        """The even delays are the same for every law, so that the curves cover one range."""
        own, papers = self.diver.delay, hopf_onsets(self.diver.groups)[0] / self.diver.rate
        even = np.linspace(0, 2.5 * np.fmax(own, papers), EVEN_DELAYS + 1)[1:]
        delays = np.sort(
            [own, *even, *(share * self.values["critical_delay"] for share in NEAR_ONSET)]
        )
        for index, delay in enumerate(delays[np.isfinite(delays)]):
            state = self.final_state(replace(self.diver, delay=delay), START)
            self.values["delay"][index], self.values["swing"][index] = delay, state.swing
            self.values["swing_settled"][index] = state.settled


def seeds_in_words(seeds: range) -> str:
    return f"seeds {seeds[0]} to {seeds[-1]}"


def in_words(state: FinalState) -> str:
    if state.outcome != motion.COMPLETED:
        return "is lost, " + (
            "at the surface" if state.outcome == motion.SURFACED else "by sinking"
        )
    if state.at_rest:
        return "comes to rest" + f" at an error of {state.error:+.2f} m" * (
            abs(state.error) >= 0.01
        )
    if state.settled:
        return f"keeps swinging by {state.swing:.3f} m"
    return f"has not settled after {state.time:,.0f} s, so the swing is not final"


def differ(one: FinalState, other: FinalState) -> bool:
    if one.outcome != other.outcome or not (one.settled and other.settled):
        return one.outcome != other.outcome
    if one.at_rest and other.at_rest:
        return abs(one.error - other.error) > 0.02
    return not math.isclose(one.swing, other.swing, rel_tol=0.05, abs_tol=2 * motion.REST)


def compute(job: Job[Any], law: Law | None, result: Result) -> None:
    trials = [Trial(job.diver(name), law) for name in tracked(job.names, "divers")]
    result.axis("diver", job.names, "1", "diver")
    result.axis("time", TIME, "s", "time")
    result.axis("point", np.arange(POINTS, dtype=np.int32), "1", "point of the curve of swings")
    for name, (over, unit, meaning) in VARIABLES.items():
        values = np.array([trial.values[name] for trial in trials], float)
        result.add(name, f"diver {over}", values, unit, meaning)
    notes = ["; ".join(trial.notes) for trial in trials]
    result.add("note", "diver", notes, "1", "what a reader must know about these values")
    cautions = ["; ".join(trial.cautions) for trial in trials]
    result.add("caution", "diver", cautions, "1", "the part of the note that the figure repeats")
    result.add("is_random", "", float(trials[0].is_random), "1", "1 if the law uses noise")


if __name__ == "__main__":
    with running(snakemake) as values:
        folder, result = Path(snakemake.params.folder), Result(values["name"], values["inputs"])
        law = load_law(folder / values["file"]) if values["file"] else None
        for name, digest in values["files"].items():
            if digest_of_file(folder / name) != digest:
                raise InputError(f"{folder / name} changed after the run began. Run it again")
        compute(Job(result.inputs), law, result)
        netcdf.write(result, Path(snakemake.output.result))
