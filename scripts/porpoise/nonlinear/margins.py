"""How far a diver can stray from the target, by runs.

A start is an initial error at rest. It is "kept" or "lost", as `fate` defines those.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from porpoise.arrays import Floats
from porpoise.kernel.block import LANES
from porpoise.kernel.solver_interface import ControlLaw, Judging, Solver
from porpoise.model import Diver
from porpoise.nonlinear.fate import Survival, survival
from porpoise.nonlinear.solvers import solver_of

LEAST = 0.01  # m: a diver who is lost from here has no margin
PRECISION = 1e-5  # m: the search ends once a kept and a lost start are this close
ROUNDING = 1.001  # the factor by which rounding may leave two such starts further apart
WELL_INSIDE = 100 * PRECISION  # m inside a margin, where runs no longer linger at the edge
SAME_DEPTH = 1e-3  # m: a margin that is this near to its outer bound is that bound

# The very edge may be a cycle, on which runs linger undecided. Starts just beyond it then tell.
LINGERING = 5e-4  # m: how wide a band of undecided starts may be
LINGERING_BATCHES = 8  # of starts that are tried across that band, but at most LANES starts in all

Judge = Callable[[Floats], Survival]  # which is given the initial errors of some starts, in m


def escape_margins(diver: Diver, *, law: ControlLaw | None = None) -> tuple[float, float]:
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
        0 if they are lost from 1 cm, and NaN if runs from a nearer start neither settle nor end.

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
    shallow, deep = margins_by_seed(diver, solver_of(law)).T
    return float(shallow.max()), float(deep.min())


def margins_by_seed(diver: Diver, solver: Solver) -> Floats:
    """The shallow and the deep margin, in a row for each seed, or in one if nothing is random."""
    diver.require_neutral()
    return np.array(
        [
            [margin_toward(diver, bound, solver, seed) for bound in diver.escape_errors]
            for seed in solver.judging.seeds
        ]
    )


def margin_toward(diver: Diver, bound: float, solver: Solver, seed: int) -> float:
    """The margin on the side of `bound`, which is an error beyond which the diver is surely lost.

    A law that may change must keep the diver for a whole dive, but such runs are costly. So the
    margin is sought with brief ones. Kept starts soon share a few states of rest or cycles, so only
    the nearest and the farthest are then run in full. Unless both are kept, the search is repeated
    with full runs.
    """
    judge_fully = partial(survival, diver, solver=solver, seed=seed)
    margin = _first_lost(partial(judge_fully, brief=True), bound, solver.judging)
    if margin == 0 or not solver.may_change:
        return margin
    farthest = LEAST if math.isnan(margin) else max(LEAST, abs(margin) - WELL_INSIDE)
    if judge_fully(np.copysign([LEAST, farthest], bound)).kept.all():
        return margin
    return _first_lost(judge_fully, bound, solver.judging)


def _first_lost(judge: Judge, bound: float, judging: Judging) -> float:
    """The first error, going from the target toward `bound`, from which the diver is lost.

    The lost starts need not form an interval, so the whole way is scanned first. The gap between
    the last kept start and the next is then divided again and again.
    """
    sign = math.copysign(1, bound)
    reach = abs(bound)
    if reach <= LEAST + PRECISION:
        return 0.0
    distances = np.union1d(
        np.geomspace(LEAST, reach - PRECISION, judging.log_starts),
        np.linspace(LEAST, reach - PRECISION, judging.even_starts),
    )
    at_once = judging.starts_at_once

    last_kept = 0.0
    edge = reach  # the nearest distance that is known not to be kept
    is_lost_at_edge = True
    while True:
        for first in range(0, distances.size, at_once):
            batch = distances[first : first + at_once]
            found = judge(sign * batch)
            not_kept = np.flatnonzero(~found.kept)
            kept_count = not_kept[0] if not_kept.size else batch.size
            if kept_count > 0:
                last_kept = batch[kept_count - 1]
            if not_kept.size:
                edge = batch[kept_count]
                is_lost_at_edge = found.lost[kept_count]
                break
        if last_kept == 0 or edge - last_kept <= ROUNDING * PRECISION:
            break
        distances = np.linspace(last_kept, edge, at_once + 2)[1:-1]

    if not is_lost_at_edge:
        count = min(LINGERING_BATCHES * at_once, LANES)
        beyond = edge + np.linspace(0, LINGERING, count + 1)[1:]
        if not judge(sign * beyond).lost.any():
            return math.nan
    return sign * float(edge) if last_kept > 0 else 0.0
