"""What becomes of the diver of a figure's run, if that run is left to go on.

A figure's run stops at its horizon, or at `integration.stop_margin`, so it cannot tell by itself.
`fate` says when a diver is lost and when a run has settled; this module puts that into words.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from porpoise.experiments.notes import note_places
from porpoise.files.netcdf import Result
from porpoise.kernel import motion
from porpoise.linear.hopf import is_stable
from porpoise.model import Diver
from porpoise.nonlinear.long_run import FinalState, final_states
from porpoise.pipeline.job import RunArguments


class Ending(IntEnum):
    """What the diver does in the end."""

    RESTS = 0
    CYCLES = 1
    SURFACES = 2
    SINKS = 3
    UNDECIDED = 4  # neither lost nor settled in the longest run
    STARTS_IN_AIR = 5
    UNDISTURBED = 6  # starts exactly at an unstable neutral state, and so never leaves it


# Why a run with this ending has no steady swing.
NO_STEADY_SWING = {
    Ending.SURFACES: "the diver reaches the surface, and so has no steady swing",
    Ending.SINKS: "the diver sinks too deep to come back, and so has no steady swing",
    Ending.UNDECIDED: "even the longest run has not settled, so its swing is not the final one",
    Ending.STARTS_IN_AIR: "the run starts above the surface, or on it",
    Ending.UNDISTURBED: "the diver is unstable, and rests only because nothing disturbs them",
}


@dataclass(frozen=True)
class LongRun:
    """A run that has gone on until its diver was lost or had settled."""

    ending: Ending
    swing: float  # m, peak-to-peak: 0 at rest, and NaN if the diver is lost
    depth: float  # m, at the end
    time: float  # s, at the end

    @property
    def in_words(self) -> str:
        """What the diver does, to follow their name in a sentence."""
        return {
            Ending.RESTS: f"comes to rest at {self.depth:.2f} m",
            Ending.CYCLES: f"settles into a cycle of {self.swing:.3g} m from peak to peak",
            Ending.SURFACES: f"reaches the surface after {self.time:,.0f} s",
            Ending.SINKS: "sinks too deep for a full compensator to lift them",
            Ending.UNDECIDED: f"has not settled even after {self.time:,.0f} s",
            Ending.STARTS_IN_AIR: "starts above the surface, or on it",
            Ending.UNDISTURBED: "stays at an unstable neutral state, since nothing disturbs them",
        }[self.ending]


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
    return [
        LongRun(
            ending=_ending_of(diver, state, is_disturbed),
            swing=state.swing,
            depth=diver.target_depth + state.error,
            time=state.time,
        )
        for state in states
    ]


def add_endings(result: Result, name: str, axis: str, runs: list[LongRun]) -> None:
    """Record how the run at each point of an axis ends, and note those with no steady swing."""
    result.flags(name, axis, [run.ending for run in runs], Ending, "what the diver does in the end")
    for ending, clause in NO_STEADY_SWING.items():
        note_places(result, axis, result[name] == ending, clause)


def _ending_of(diver: Diver, state: FinalState, is_disturbed: bool) -> Ending:
    if state.outcome == motion.SURFACED:
        return Ending.SURFACES if state.time > 0 else Ending.STARTS_IN_AIR
    if state.outcome == motion.SANK:
        return Ending.SINKS
    if not state.settled:
        return Ending.UNDECIDED
    if not state.at_rest:
        return Ending.CYCLES
    # Inside a dead band the diver does not act, so the neutral state is unstable there too.
    neutral_is_stable = is_stable(diver.groups) and not diver.dead_band
    return Ending.RESTS if is_disturbed or neutral_is_stable else Ending.UNDISTURBED
