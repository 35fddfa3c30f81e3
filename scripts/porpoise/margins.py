"""How far a diver can stray from the target, by runs."""

import math

import numpy as np

from porpoise.fate import Verdict, verdicts
from porpoise.kernel.motion import LANES
from porpoise.model import Diver

LEAST = 0.01  # m: a diver who is lost from here has no margin
PRECISION = 1e-5  # m
LINGERING = 5e-4  # m: how wide a band of undecided starts may be at the edge
SCAN = 192, 128  # starts that are evenly spaced in their logarithm, and in themselves


def escape_margins(diver: Diver) -> tuple[float, float]:
    """The first shallow and the first deep error, in m, from which a diver at rest is lost.

    They are sought outward from the target, to a millimetre. Each is 0 if 1 cm is enough, at most
    that of `escape_errors`, and NaN if a nearer start drifts too slowly for runs to tell.
    """
    diver.require_neutral()
    shallow, deep = diver.escape_errors
    return _first_lost(diver, shallow), _first_lost(diver, deep)


def _first_lost(diver: Diver, bound: float) -> float:
    way, reach = math.copysign(1, bound), abs(bound)
    if reach <= LEAST + PRECISION:
        return 0.0
    # The lost starts need not form an interval, so scan before closing in.
    ends = LEAST, reach - PRECISION
    starts = np.union1d(np.geomspace(*ends, SCAN[0]), np.linspace(*ends, SCAN[1]))
    kept, lost, sure = 0.0, reach, True
    while True:
        for first in range(0, starts.size, LANES):
            block = starts[first : first + LANES]
            found = verdicts(diver, way * block)
            count = int(np.append(found, Verdict.LOST).astype(bool).argmax())  # of the kept ones
            kept = block[count - 1] if count else kept
            if count < block.size:
                lost = block[count]
                # The very edge may be a cycle that runs linger on. The start beyond then tells.
                beyond = found[count:][block[count:] <= lost + LINGERING]
                sure = Verdict.LOST in beyond
                break
        if not kept or lost - kept <= 1.001 * PRECISION:
            return (way * float(lost) if kept else 0.0) if sure else math.nan
        starts = np.linspace(kept, lost, LANES + 1)[1:]
