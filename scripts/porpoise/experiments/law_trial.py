"""One diver under one control law: a run, where it ends, the onset and the margins."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from porpoise.diagnostics import period
from porpoise.errors import NotApplicable, ResolutionError
from porpoise.experiments.caveats import caveats
from porpoise.hopf import hopf_onsets
from porpoise.integrator import simulate
from porpoise.kernel import motion
from porpoise.kernel.cases import blow_up
from porpoise.laws import onset
from porpoise.laws.definition import Law
from porpoise.long_run import FinalState, final_period, final_states, last_run
from porpoise.margins import margins_by_seed
from porpoise.model import Diver
from porpoise.solvers import solver_of

START = 1.0  # m too deep, at rest
OTHER_STARTS = 0.01, 2, -2, 3, -3, 5, -5, 10, -10, 20, -20  # m; those within the margins are tried
TIME = np.linspace(0, 240, 961)  # s
EVEN_DELAYS, NEAR_ONSET = 14, (0.96, 1.04, 1.15)
POINTS = 1 + EVEN_DELAYS + len(NEAR_ONSET)
WINDOW = 2000  # s: a random law's swing and period are those of its second such time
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
        self.diver, self.law, self.solver = diver, law, solver_of(law)
        self.seeds, self.least_time = self.solver.judging.seeds, self.solver.judging.least_time
        self.is_random = len(self.seeds) > 1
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
        if self.least_time and not self.is_random:
            self.notes.append(f"the end and the margins are judged over at least {self.hours}")

    @property
    def hours(self) -> str:
        return f"{self.least_time / 3600:g} h"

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
        (state,) = final_states(diver, start, self.solver, **options)
        if state.outcome == motion.UNSTABLE:
            raise blow_up(state.step)
        return state

    def add_run(self) -> None:
        run = simulate(self.diver, TIME[-1], initial_error=START, law=self.law, seed=self.seeds[0])
        self.values["error"] = np.interp(TIME, run.time, run.error, right=np.nan)

    def add_onset(self) -> None:
        found = self.solver.onset(self.diver)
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
                f"the margins are the narrowest of {seeds_in_words(self.seeds)} over {self.hours}, "
                f"which differ by up to {np.ptp(found, axis=0).max():.3f} m"
            )

    def add_final_state(self) -> None:
        near = self.final_state(self.diver, START)
        self.values |= {"peak_to_peak": near.swing, "settled": near.settled}
        self.values["lost"] = near.outcome != motion.COMPLETED
        self.values["period"] = final_period(self.diver, START, near, self.solver)
        if near.swing > 0 and not self.values["period"] > 0 and self.is_mostly_calm(near):
            self.values["settled"] = False
            self.caution(
                f"between long calms the diver has bursts of about {near.swing:.1g} m, whose size "
                "and timing depend on what disturbs them"
            )
        elif not self.values["period"] > 0:
            self.notes.append(f"from {START:g} m too deep the diver {in_words(near)}")
        for start in OTHER_STARTS:
            within = self.values["shallow_margin"] < start < self.values["deep_margin"]
            if not (within and differ(near, self.final_state(self.diver, start, brief=True))):
                continue
            if differ(near, far := self.final_state(self.diver, start)):
                side = "deep" if start > 0 else "shallow"
                self.caution(
                    f"the end depends on the start: from {abs(start):g} m too {side} the diver "
                    f"{in_words(far)}"
                )
                break

    def is_mostly_calm(self, state: FinalState) -> bool:
        """Whether the diver hardly moves for half of the time, and not just in a final decay."""
        speed = np.abs(last_run(self.diver, START, state, self.solver, kicked=True).velocity)
        *_, before, last = np.array_split(speed, 4)
        return bool(max(np.median(before), np.median(last)) < min(before.max(), last.max()) / 50)

    def add_random_swing(self) -> None:
        states = [self.final_state(self.diver, START, seed=seed) for seed in self.seeds]
        lost, seeds = sum(s.outcome != motion.COMPLETED for s in states), seeds_in_words(self.seeds)
        self.values |= {"lost": lost > 0, "settled": all(state.at_rest for state in states)}
        if lost or self.values["settled"]:
            self.values["peak_to_peak"] = math.nan if lost else 0.0
            end = f"is lost under {lost} of" if lost else "comes to rest under all of"
            self.notes.append(
                f"from {START:g} m too deep the diver {end} {seeds} over {self.hours}"
            )
            return
        swings, periods, late = np.transpose([*map(self.random_cycle, self.seeds, states)])
        if not math.isclose(swings.mean(), late.mean(), rel_tol=0.25):
            raise NotApplicable(
                f"the swing depends on when it is measured: it is {swings.mean():.2g} m after "
                f"{WINDOW:,} s, but {late.mean():.2g} m after {self.hours}"
            )
        self.values |= {"peak_to_peak": swings.mean(), "period": periods.mean()}
        errors = np.std([swings, periods], axis=1, ddof=1) / math.sqrt(len(self.seeds))
        self.notes.append(
            f"a random run never settles: swing and period are the means of {seeds} over "
            f"{2 * WINDOW:,} s, in the second half, with standard errors of {errors[0]:.1g} m and "
            f"{errors[1]:.1g} s, and the swing is within a quarter of that after {self.hours}"
        )

    def random_cycle(self, seed: int, state: FinalState) -> tuple[float, float, float]:
        """The swing and the period early in a dive, and the swing at its end."""
        run = last_run(self.diver, START, state, self.solver, seed)
        time, nodes = run.time, round(WINDOW / run.step)
        early, late = run.error[nodes : 2 * nodes + 1], run.error[-nodes:]
        return float(np.ptp(early)), period(time[: early.size], early), float(np.ptp(late))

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
