"""How far a diver can stray from the target, by runs."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from porpoise.fate import Fate, fates
from porpoise.kernel.motion import LANES
from porpoise.model import Diver
from porpoise.solvers import Judging, Solver, solver_of

if TYPE_CHECKING:
    from porpoise.laws.definition import Law

LEAST = 0.01  # m: a diver who is lost from here has no margin
PRECISION = 1e-5  # m
LINGERING = 5e-4  # m: how wide a band of undecided starts may be at the edge


def escape_margins(diver: Diver, *, law: "Law | None" = None) -> tuple[float, float]:
    """Return how far from the target a diver at rest can start and not be lost.

    The margins are found by runs, to a millimetre, going outward from the target. A very narrow
    band of lost starts can be missed. Under a law of your own the diver must be kept for four
    hours, and under a random one the margins are the narrowest of seeds 0 to 3.

    Parameters
    ----------
    diver : Diver
        The diver.
    law : Law, optional
        A control law to use in place of the paper's. See `law`.

    Returns
    -------
    shallow, deep : float
        The first negative and the first positive error, in m, from which the diver is lost. Each is
        0 if 1 cm is enough, and NaN if runs from a nearer start neither settle nor end.

    Raises
    ------
    InputError
        If the diver cannot be neutral, or the law has a fault.
    NotApplicable
        If four hours under the law would take too many steps.
    ResolutionError
        If the step is so long that a run blows up.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> [round(margin, 2) for margin in porpoise.escape_margins(diver)]
    [-9.88, 40.78]
    """
    found = margins_by_seed(diver, solver_of(law))
    return float(np.max(found[:, 0])), float(np.min(found[:, 1]))


def margins_by_seed(diver: Diver, solver: Solver) -> Any:
    """The shallow and the deep margin, in a row for each seed, or in one if nothing is random."""
    diver.require_neutral()
    return np.array(
        [
            [_margin(diver, bound, solver, seed) for bound in diver.escape_errors]
            for seed in solver.judging.seeds
        ]
    )


def _margin(diver: Diver, bound: float, solver: Solver, seed: int) -> float:
    """Kept starts soon share a few states of rest or cycles, so two are run for the full time."""
    judge, judging = partial(fates, diver, solver=solver, seed=seed), solver.judging
    margin = _first_lost(partial(judge, brief=True), bound, judging)
    if not (judging.least_time and margin):
        return margin
    farthest = LEAST if math.isnan(margin) else max(LEAST, abs(margin) - 100 * PRECISION)
    holds = (judge(np.copysign([LEAST, farthest], bound)) == Fate.KEPT).all()
    return margin if holds else _first_lost(judge, bound, judging)


def _first_lost(judge: Callable[[Any], Any], bound: float, judging: Judging) -> float:
    way, reach = math.copysign(1, bound), abs(bound)
    if reach <= LEAST + PRECISION:
        return 0.0
    # The lost starts need not form an interval, so scan before closing in.
    ends = LEAST, reach - PRECISION
    in_log, linear = judging.starts
    starts = np.union1d(np.geomspace(*ends, in_log), np.linspace(*ends, linear))
    kept, lost, fate = 0.0, reach, Fate.LOST
    while True:
        for first in range(0, starts.size, judging.at_once):
            block = starts[first : first + judging.at_once]
            found = judge(way * block)
            count = int(np.append(found, Fate.LOST).astype(bool).argmax())  # of the kept ones
            kept = block[count - 1] if count else kept
            if count < block.size:
                lost, fate = block[count], found[count]
                break
        if not kept or lost - kept <= 1.001 * PRECISION:
            break
        starts = np.linspace(kept, lost, judging.at_once + 2)[1:-1]
    # The very edge may be a cycle on which runs linger. The starts just beyond it then tell.
    beyond = lost + np.linspace(0, LINGERING, min(8 * judging.at_once, LANES) + 1)[1:]
    if fate == Fate.UNDECIDED and Fate.LOST not in judge(way * beyond):
        return math.nan
    return way * float(lost) if kept else 0.0
