"""What becomes of the diver of a figure's run, if that run is left to go on.

A figure's run stops at its horizon, or at `integration.stop_margin`, so it cannot tell by itself.
`fate` says when a diver is lost and when a run has settled; this module puts that into words.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from porpoise.experiments.notes import note_places
from porpoise.files.netcdf import Result
from porpoise.kernel import motion
from porpoise.linear.hopf import is_stable
from porpoise.model import Diver
from porpoise.nonlinear.fate import Fate
from porpoise.nonlinear.long_run import FinalState, final_states
from porpoise.pipeline.job import RunArguments

# Why a run with this ending has no steady swing.
NO_STEADY_SWING = {
    Fate.SURFACES: "the diver reaches the surface, and so has no steady swing",
    Fate.SINKS: "the diver sinks too deep to come back, and so has no steady swing",
    Fate.UNDECIDED: "even the longest run has not settled, so its swing is not the final one",
    Fate.STARTS_IN_AIR: "the run starts above the surface, or on it",
    Fate.UNDISTURBED: "the diver is unstable, and rests only because nothing disturbs them",
}


@dataclass(frozen=True)
class LongRun:
    """A run that has gone on until its diver was lost or had settled."""

    fate: Fate
    swing: float  # m, peak-to-peak: 0 at rest, and NaN if the diver is lost
    depth: float  # m, at the end
    time: float  # s, at the end

    @property
    def in_words(self) -> str:
        """What the diver does, to follow their name in a sentence."""
        return {
            Fate.RESTS: f"comes to rest at {self.depth:.2f} m",
            Fate.CYCLES: f"settles into a cycle of {self.swing:.3g} m from peak to peak",
            Fate.SURFACES: f"reaches the surface after {self.time:,.0f} s",
            Fate.SINKS: "sinks too deep for a full compensator to lift them",
            Fate.UNDECIDED: f"has not settled even after {self.time:,.0f} s",
            Fate.STARTS_IN_AIR: "starts above the surface, or on it",
            Fate.UNDISTURBED: "stays at an unstable neutral state, since nothing disturbs them",
        }[self.fate]


def long_run(diver: Diver, run: RunArguments) -> LongRun:
    """Follow the diver from the start of this run, with its step unless that blows up."""
    (found,) = long_runs(diver, run)
    return found


def long_runs(
    diver: Diver,
    run: RunArguments,
    breathing_volume: float = 0.0,
    breathing_frequency: ArrayLike = 0.0,
) -> list[LongRun]:
    """Do as `long_run` does, once for each breathing frequency."""

    def followed(steps_per_delay: int | None) -> list[FinalState]:
        states = final_states(
            diver,
            run["initial_error"],
            velocity=run["initial_velocity"],
            breathing_volume=breathing_volume,
            breathing_frequency=np.atleast_1d(breathing_frequency),
            steps_per_delay=steps_per_delay,
            first_horizon=run["horizon"],
        )
        return list(states)

    states = followed(run["steps_per_delay"])
    # A step that did for the figure may be too long for the speeds that come after its horizon.
    if any(state.outcome == motion.UNSTABLE for state in states):
        states = followed(None)  # with a step that suits the diver's top speed

    is_disturbed = any([run["initial_error"], run["initial_velocity"], breathing_volume])
    # Inside a dead band the diver does not act, so the neutral state is unstable there too.
    neutral_is_stable = is_stable(diver.groups) and not diver.dead_band
    is_balanced = not is_disturbed and not neutral_is_stable
    return [
        LongRun(
            fate=Fate.UNDISTURBED if state.at_rest and is_balanced else state.fate,
            swing=state.swing,
            depth=diver.target_depth + state.error,
            time=state.time,
        )
        for state in states
    ]


def add_endings(result: Result, name: str, axis: str, runs: list[LongRun]) -> None:
    """Record how the run at each point of an axis ends, and note those with no steady swing."""
    result.flags(name, axis, [run.fate for run in runs], Fate, "what the diver does in the end")
    for ending, clause in NO_STEADY_SWING.items():
        note_places(result, axis, result[name] == ending, clause)
