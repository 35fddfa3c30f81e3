"""How far a diver can stray from the target, by runs."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from porpoise.calls.arguments import as_law
from porpoise.fate import Verdict, verdicts
from porpoise.kernel.motion import LANES
from porpoise.model import Diver

if TYPE_CHECKING:
    from porpoise.laws.definition import Law
    from porpoise.laws.solver import Solver

LEAST = 0.01  # m: a diver who is lost from here has no margin
PRECISION = 1e-5  # m
LINGERING = 5e-4  # m: how wide a band of undecided starts may be at the edge
SEEDS = range(4)  # of a random law


class Scan(NamedTuple):
    logarithmic: int  # starts that are evenly spaced in their logarithm,
    linear: int  # and starts that are evenly spaced
    at_once: int


# A user's law runs one start at a time, and a random one for each seed, so they get fewer starts.
PAPER, OWN_LAW, RANDOM_LAW = Scan(192, 128, LANES), Scan(48, 48, 1), Scan(16, 16, 1)


def escape_margins(diver: Diver, *, law: "Law | None" = None) -> tuple[float, float]:
    """The first shallow and the first deep error, in m, from which a diver at rest is lost.

    They are sought outward from the target, to a millimetre. Each is 0 if 1 cm is enough, at most
    that of `escape_errors`, and NaN if a nearer start drifts too slowly for runs to tell.
    """
    found = margins_by_seed(diver, None if law is None else as_law(law)._solver())
    return float(np.max(found[:, 0])), float(np.min(found[:, 1]))


def margins_by_seed(diver: Diver, solver: "Solver | None") -> Any:
    """The shallow and the deep margin, in a row for each seed, or in one if nothing is random."""
    diver.require_neutral()
    scan = PAPER if not solver else RANDOM_LAW if solver.is_random else OWN_LAW
    judges = (
        partial(verdicts, diver, solver=solver, seed=seed)
        for seed in (SEEDS if scan is RANDOM_LAW else [0])
    )
    return np.array(
        [[_first_lost(judge, x, scan) for x in diver.escape_errors] for judge in judges]
    )


def _first_lost(judge: Callable[[Any], Any], bound: float, scan: Scan) -> float:
    way, reach = math.copysign(1, bound), abs(bound)
    if reach <= LEAST + PRECISION:
        return 0.0
    # The lost starts need not form an interval, so scan before closing in.
    ends = LEAST, reach - PRECISION
    starts = np.union1d(np.geomspace(*ends, scan.logarithmic), np.linspace(*ends, scan.linear))
    kept, lost, verdict = 0.0, reach, Verdict.LOST
    while True:
        for first in range(0, starts.size, scan.at_once):
            block = starts[first : first + scan.at_once]
            found = judge(way * block)
            count = int(np.append(found, Verdict.LOST).astype(bool).argmax())  # of the kept ones
            kept = block[count - 1] if count else kept
            if count < block.size:
                lost, verdict = block[count], found[count]
                break
        if not kept or lost - kept <= 1.001 * PRECISION:
            break
        starts = np.linspace(kept, lost, scan.at_once + 2)[1:-1]
    # The very edge may be a cycle on which runs linger. The starts just beyond it then tell.
    beyond = lost + np.linspace(0, LINGERING, min(8 * scan.at_once, LANES) + 1)[1:]
    if verdict == Verdict.UNDECIDED and Verdict.LOST not in judge(way * beyond):
        return math.nan
    return way * float(lost) if kept else 0.0
