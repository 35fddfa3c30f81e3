"""One diver under one control law: a run, where it ends, the onset and the margins.

A "swing" is a peak-to-peak depth, and a "start" an initial error from rest.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from porpoise.diagnostics.periods import period
from porpoise.errors import NotApplicable, ResolutionError
from porpoise.kernel import motion
from porpoise.kernel.cases import blow_up
from porpoise.kernel.solver_interface import ControlLaw
from porpoise.laws import onset
from porpoise.laws.scan import limit_in_words
from porpoise.linear.caveats import caveats
from porpoise.linear.hopf import hopf_onsets
from porpoise.model import Diver
from porpoise.nonlinear.fate import Fate
from porpoise.nonlinear.integrator import simulate
from porpoise.nonlinear.long_run import START, FinalState, final_period, final_states, last_run
from porpoise.nonlinear.margins import margins_by_seed
from porpoise.nonlinear.solvers import solver_of

FROM_START = f"from {START:g} m too deep"
OTHER_STARTS = 0.01, 2, -2, 3, -3, 5, -5, 10, -10, 20, -20  # m; those within the margins are tried
TIME = np.linspace(0, 240, 961)  # s, of the run that the figure shows

# The curve of swings has a point at the diver's own delay, and at these.
EVEN_DELAYS = 14
LONGEST_DELAY = 2.5  # times the diver's own or the paper's critical one, whichever is longer
NEAR_ONSET = 0.96, 1.04, 1.15  # shares of the law's critical delay
POINTS = 1 + EVEN_DELAYS + len(NEAR_ONSET)

WINDOW = 2000  # s: a random law's swing and period are measured from this time to twice it
LATE_AGREEMENT = 0.25  # the share by which its swing may differ at the end of a dive
CALM = 50  # a diver is calm whose speed is this many times less than their greatest

# Two runs end in the same state if they differ by no more than this.
SAME_REST = 0.02  # m, in the error
SAME_SWING = 0.05  # as a share of the swing
OFF_TARGET = 0.01  # m: a smaller error at rest is not worth a mention


class Described(NamedTuple):
    """A variable of the result."""

    over: str  # its dimension besides `diver`, if any
    unit: str
    meaning: str


VARIABLES = {
    "critical_delay": Described("", "s", "critical delay"),
    "peak_to_peak": Described("", "m", f"final peak-to-peak depth, {FROM_START}"),
    "period": Described("", "s", f"final period, {FROM_START}"),
    "shallow_margin": Described("", "m", "first shallow error from which the diver is lost"),
    "deep_margin": Described("", "m", "first deep error from which the diver is lost"),
    "settled": Described("", "1", "1 if peak_to_peak is final, and 0 if the run had not settled"),
    "lost": Described("", "1", f"1 if the diver is lost {FROM_START}, and 0 if not"),
    "error": Described("time", "m", "depth error"),
    "delay": Described("point", "s", "reaction delay"),
    "swing": Described(
        "point", "m", "final peak-to-peak depth at this delay; NaN if the diver is lost"
    ),
    "swing_settled": Described(
        "point", "1", "1 if swing is final, and 0 if the run had not settled"
    ),
}


class _RandomCycle(NamedTuple):
    """The motion under a random law, for one seed."""

    swing: float  # m, early in a dive
    period: float  # s, at the same time
    late_swing: float  # m, at its end


class Trial:
    """All that the target `laws` reports of one diver under one law. `law` is None for the paper's.

    Making one does all the work. A part that fails leaves its values NaN, and says why in a note.

    Attributes
    ----------
    values : dict
        A number or an array for each of `VARIABLES`.
    notes : list of str
        What a reader must know about the values.
    cautions : list of str
        Those of the notes that the figure repeats.
    """

    def __init__(self, diver: Diver, law: ControlLaw | None) -> None:
        self.diver = diver
        self.law = law
        self.solver = solver_of(law)
        self.seeds = self.solver.judging.seeds
        shapes = {"": (), "time": TIME.shape, "point": (POINTS,)}
        self.values: dict[str, Any] = {
            name: np.full(shapes[variable.over], np.nan) for name, variable in VARIABLES.items()
        }
        self.notes: list[str] = []
        self.cautions: list[str] = []
        if law is not None and diver.dead_band:
            self.caution("not run, since this diver's dead band is part of the paper's law")
            return

        self.notes += caveats(diver)
        with self.noting_failure("run"):
            self.add_run()
        with self.noting_failure("onset"):
            self.add_onset()
        with self.noting_failure("margins"):
            self.add_margins()
        with self.noting_failure("swing"):
            if self.solver.is_random:
                self.add_random_swing()
            else:
                self.add_final_state()
        with self.noting_failure("curve of swings"):
            self.add_curve()
        if self.solver.may_change and not self.solver.is_random:
            self.notes.append(f"the end and the margins are judged over at least {self.hours}")

    @property
    def hours(self) -> str:
        """The time over which the law is judged, in words."""
        return f"{self.solver.judging.least_time / 3600:g} h"

    def caution(self, note: str) -> None:
        self.notes.append(note)
        self.cautions.append(note)

    @contextmanager
    def noting_failure(self, what: str) -> Iterator[None]:
        """Turn the lack of an answer into a caution, so that the other parts are still done."""
        try:
            yield
        except NotApplicable as reason:
            self.caution(str(reason))
        except ResolutionError:
            self.caution(f"no {what}, as runs blew up: a state may be too fast for the step")

    def final_state(
        self, diver: Diver, start: float, seed: int = 0, brief: bool = False
    ) -> FinalState:
        """Where this diver ends up under the law. A run that blows up raises ResolutionError."""
        (state,) = final_states(diver, start, self.solver, seed=seed, brief=brief)
        if state.outcome == motion.UNSTABLE:
            raise blow_up(state.step)
        return state

    def add_run(self) -> None:
        """The run from START that the figure shows."""
        run = simulate(self.diver, TIME[-1], initial_error=START, law=self.law, seed=self.seeds[0])
        self.values["error"] = np.interp(TIME, run.time, run.error, right=np.nan)

    def add_onset(self) -> None:
        found = self.solver.onset(self.diver)
        self.values["critical_delay"] = found.delay
        if found.stable_from > 0:
            self.caution(
                f"small errors also grow at delays below {limit_in_words(found.stable_from)}"
            )
        if self.solver.is_random:
            self.notes.append(
                f"the onset is the mean of {seeds_in_words(onset.SEEDS)} over "
                f"{found.horizon:,.0f} s, with a standard error of {found.error:.1g} s"
            )

    def add_margins(self) -> None:
        found = margins_by_seed(self.diver, self.solver)
        shallow, deep = found.T
        self.values["shallow_margin"] = shallow.max()
        self.values["deep_margin"] = deep.min()
        if np.isnan(found).any():
            self.caution("a margin was not found, as runs neither settle nor lose the diver")
        if self.solver.is_random:
            self.notes.append(
                f"the margins are the narrowest of {seeds_in_words(self.seeds)} over {self.hours}, "
                f"which differ by up to {np.ptp(found, axis=0).max():.3f} m"
            )

    def add_final_state(self) -> None:
        """Where the diver ends up from START, under a law that is not random."""
        state = self.final_state(self.diver, START)
        self.values["peak_to_peak"] = state.swing
        self.values["settled"] = state.settled
        self.values["lost"] = state.fate.is_lost
        self.values["period"] = final_period(self.diver, START, state, self.solver)
        if math.isnan(self.values["period"]):
            self.explain_missing_period(state)
        self.try_other_starts(state)

    def explain_missing_period(self, state: FinalState) -> None:
        if state.swing > 0 and self.is_mostly_calm(state):
            self.values["settled"] = False
            self.caution(
                f"between long calms the diver has bursts of about {state.swing:.1g} m, whose size "
                "and timing depend on what disturbs them"
            )
        else:
            self.notes.append(f"{FROM_START} the diver {in_words(state)}")

    def is_mostly_calm(self, state: FinalState) -> bool:
        """Whether the diver hardly moves for half of the time, and not just in a final decay."""
        speed = np.abs(last_run(self.diver, START, state, self.solver, kicked=True).velocity)
        *_, third_quarter, last_quarter = np.array_split(speed, 4)
        usual_speed = max(np.median(third_quarter), np.median(last_quarter))
        burst_speed = min(third_quarter.max(), last_quarter.max())
        return bool(usual_speed < burst_speed / CALM)

    def try_other_starts(self, usual: FinalState) -> None:
        """Caution the reader if a start within the margins ends in another state than this."""
        for start in OTHER_STARTS:
            if not self.values["shallow_margin"] < start < self.values["deep_margin"]:
                continue
            # A brief run is cheap, and shows which starts are worth a full one.
            if not differ(usual, self.final_state(self.diver, start, brief=True)):
                continue
            other = self.final_state(self.diver, start)
            if differ(usual, other):
                side = "deep" if start > 0 else "shallow"
                self.caution(
                    f"the end depends on the start: from {abs(start):g} m too {side} the diver "
                    f"{in_words(other)}"
                )
                return

    def add_random_swing(self) -> None:
        """Where the diver ends up from START under a random law, over all its seeds."""
        states = [self.final_state(self.diver, START, seed=seed) for seed in self.seeds]
        lost_count = sum(state.fate.is_lost for state in states)
        all_at_rest = all(state.at_rest for state in states)
        self.values["lost"] = lost_count > 0
        self.values["settled"] = all_at_rest

        subject = f"{FROM_START} the diver"
        runs = f"{seeds_in_words(self.seeds)} over {self.hours}"
        if lost_count > 0:
            self.notes.append(f"{subject} is lost under {lost_count} of {runs}")
        elif all_at_rest:
            self.values["peak_to_peak"] = 0.0
            self.notes.append(f"{subject} comes to rest under all of {runs}")
        else:
            self.add_mean_cycle(list(map(self.random_cycle, self.seeds, states)))

    def add_mean_cycle(self, cycles: list[_RandomCycle]) -> None:
        """The swing and the period as means over the seeds, unless the swing changes in a dive."""
        swings = [cycle.swing for cycle in cycles]
        periods = [cycle.period for cycle in cycles]
        swing = np.mean(swings)
        late_swing = np.mean([cycle.late_swing for cycle in cycles])
        if not math.isclose(swing, late_swing, rel_tol=LATE_AGREEMENT):
            raise NotApplicable(
                f"the swing depends on when it is measured: it is {swing:.2g} m after "
                f"{WINDOW:,} s, but {late_swing:.2g} m after {self.hours}"
            )
        self.values["peak_to_peak"] = swing
        self.values["period"] = np.mean(periods)
        scatters = np.std([swings, periods], axis=1, ddof=1)
        swing_error, period_error = scatters / math.sqrt(len(cycles))
        self.notes.append(
            "a random run never settles: swing and period are the means of "
            f"{seeds_in_words(self.seeds)} over {2 * WINDOW:,} s, in the second half, with "
            f"standard errors of {swing_error:.1g} m and {period_error:.1g} s, and the swing is "
            f"within a quarter of that after {self.hours}"
        )

    def random_cycle(self, seed: int, state: FinalState) -> _RandomCycle:
        """Measure one seed's run over its second WINDOW, and over its last."""
        run = last_run(self.diver, START, state, self.solver, seed)
        nodes = round(WINDOW / run.step)
        early = run.error[nodes : 2 * nodes + 1]
        late = run.error[-nodes:]
        return _RandomCycle(
            swing=float(np.ptp(early)),
            period=period(run.time[: early.size], early),
            late_swing=float(np.ptp(late)),
        )

    def add_curve(self) -> None:
        """The final swing against the delay.

        The even delays are the same for every law, so that the curves cover one range.
        """
        papers_theta, _ = hopf_onsets(self.diver.groups)
        longest = LONGEST_DELAY * np.fmax(self.diver.delay, papers_theta / self.diver.rate)
        even = np.linspace(0, longest, EVEN_DELAYS + 1)[1:]
        near_onset = [share * self.values["critical_delay"] for share in NEAR_ONSET]  # or NaN
        delays = np.sort([self.diver.delay, *even, *near_onset])
        for index, delay in enumerate(delays[np.isfinite(delays)]):
            state = self.final_state(replace(self.diver, delay=delay), START)
            self.values["delay"][index] = delay
            self.values["swing"][index] = state.swing
            self.values["swing_settled"][index] = state.settled


def seeds_in_words(seeds: range) -> str:
    return f"seeds {seeds[0]} to {seeds[-1]}"


def in_words(state: FinalState) -> str:
    """The rest of a sentence that begins with "the diver"."""
    if state.fate.is_lost:
        return "is lost, by sinking" if state.fate is Fate.SINKS else "is lost, at the surface"
    if state.at_rest and abs(state.error) >= OFF_TARGET:
        return f"comes to rest at an error of {state.error:+.2f} m"
    if state.at_rest:
        return "comes to rest"
    if state.settled:
        return f"keeps swinging by {state.swing:.3f} m"
    return f"has not settled after {state.time:,.0f} s, so the swing is not final"


def differ(one: FinalState, other: FinalState) -> bool:
    """Whether two runs are known to end in different states."""
    if one.outcome != other.outcome:
        return True
    if not (one.settled and other.settled):
        return False
    if one.at_rest and other.at_rest:
        return abs(one.error - other.error) > SAME_REST
    return not math.isclose(one.swing, other.swing, rel_tol=SAME_SWING, abs_tol=2 * motion.REST)
