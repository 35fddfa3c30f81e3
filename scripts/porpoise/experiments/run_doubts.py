"""The tests of a run that several figures share. Each gives the `Doubt` about that run's point.

They stand apart from `doubts`, so that a figure which makes no runs does not depend on the solver.
"""

from typing import TYPE_CHECKING

from porpoise.experiments.doubts import Doubt
from porpoise.experiments.endings import Ending, LongRun
from porpoise.fate import has_sunk
from porpoise.integrator import Outcome, Run
from porpoise.model import Diver

if TYPE_CHECKING:
    from porpoise.config.schema import RunKeys


def doubt_of_swing(run: "RunKeys", outcome: int, settled: bool, sequel: LongRun) -> Doubt:
    """Test the claim that a run's swing is the steady one. `sequel` is that run, left to go on."""
    reaches_air = sequel.ending in (Ending.SURFACES, Ending.STARTS_IN_AIR)
    if reaches_air and sequel.time <= run["horizon"]:
        return Doubt.REACHES_THE_SURFACE
    if sequel.is_lost:
        return Doubt.LOST
    if outcome == Outcome.SANK:
        return Doubt.STOPPED
    if sequel.ending is Ending.UNDISTURBED:
        return Doubt.UNDISTURBED
    return Doubt.NONE if settled else Doubt.NOT_SETTLED


def doubt_of_record(diver: Diver, run: Run) -> Doubt:
    """Test the claim that a record is of a diver who is keeping depth under water."""
    if run.depth.min() <= 0:
        return Doubt.REACHES_THE_SURFACE
    if has_sunk(diver, {"final_error": run.error[-1]}):
        return Doubt.LOST
    return Doubt.NONE
