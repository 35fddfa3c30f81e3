"""Which samples of a dive come from a faulty sensor.

The record is cut into pieces at every abrupt step. A piece is worth its duration, or next to
nothing if its depth never changes, and a jump, which is a step that no diver could swim, costs half
a minute. The pieces that are kept are those of plausible depth whose worth, less the cost of the
jumps that remain between them, is greatest.

So a spike goes, since that saves two jumps, and both sides of a lasting step stay, since each is
worth more than the one jump. The ends of a record need no rule of their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats

PLAUSIBLE = -10.0, 350.0  # m: a sensor drifts at the surface, and no scuba dive has been deeper
# No diver moves further between two samples than JUMP plus what FASTEST covers in the time.
JUMP = 3.5  # m
FASTEST = 2.0  # m/s
# A step of this share of a jump is abrupt. A false zero at a shallow stop may be a jump on one
# side, and somewhat less on the other.
ABRUPT = 0.5
# A jump costs this time, or that of this many samples if the log is coarse. A stretch that is worth
# more than its jumps may well be true, so it is kept.
JUMP_COST = 30.0  # s
JUMP_COST_IN_SAMPLES = 6
SWIMMING = 0.3  # m/s: a brisk ascent or descent, of 18 m a minute
# A stuck sensor repeats one value, so such a piece is worth only this share of its duration. That
# is still enough to keep a true level stretch, which costs no jump.
CONSTANT_WORTH = 0.05
MOST_FAULTY = 0.1  # of a dive's samples; with more, the rest are not trusted either
# At most this many pieces in a row are left out, so that the work grows only as the record does.
MOST_IN_A_ROW = 1000


class _Pieces(NamedTuple):
    """Stretches of a record with no abrupt step in them, in order."""

    first: NDArray[np.intp]  # the index of each one's first sample
    last: NDArray[np.intp]
    worth: Floats  # s


def has_jump(time: Floats, depth: Floats) -> bool:
    """Whether the depth, in m, ever changes faster than a diver can swim. Time is in s."""
    return bool((np.abs(np.diff(depth)) > _reach(np.diff(time))).any())


def faulty_samples(time: Floats, depth: Floats) -> NDArray[np.bool_]:
    """Whether each sample is to be left out. Time is in s and must rise, and depth is in m.

    None is left out if too many would be, since it is then unclear which ones are the sound ones.
    """
    none = np.zeros(time.size, bool)
    if time.size < 2:
        return none
    usual_interval = float(np.median(np.diff(time)))
    pieces = _plausible_pieces(time, depth, usual_interval)
    jump_cost = max(JUMP_COST, JUMP_COST_IN_SAMPLES * usual_interval)
    faulty = np.ones(time.size, bool)
    for piece in _best_chain(pieces, time, depth, jump_cost):
        faulty[pieces.first[piece] : pieces.last[piece] + 1] = False
    return faulty if faulty.mean() <= MOST_FAULTY else none


def _reach(interval: Floats) -> Floats:
    """The greatest change of depth, in m, between samples that are so many seconds apart."""
    return JUMP + FASTEST * interval


def _plausible_pieces(time: Floats, depth: Floats, usual_interval: float) -> _Pieces:
    """Cut a record at its abrupt steps, and return the pieces at which a diver could be."""
    # Across a gap any step can be swum, but a spike beside one must still be a piece of its own.
    intervals = np.minimum(np.diff(time), usual_interval)
    before_cuts = np.flatnonzero(np.abs(np.diff(depth)) > ABRUPT * _reach(intervals))
    first = np.append(0, before_cuts + 1)
    last = np.append(before_cuts, time.size - 1)
    low, high = np.minimum.reduceat(depth, first), np.maximum.reduceat(depth, first)

    # Samples are counted, so that a gap adds nothing to a piece's worth.
    duration = (last - first + 1) * usual_interval
    worth = np.where(low == high, CONSTANT_WORTH * duration, duration)
    least_plausible, most_plausible = PLAUSIBLE
    plausible = (low >= least_plausible) & (high <= most_plausible)
    return _Pieces(first[plausible], last[plausible], worth[plausible])


def _best_chain(pieces: _Pieces, time: Floats, depth: Floats, jump_cost: float) -> list[int]:
    """The numbers of the pieces to keep, last first, by dynamic programming.

    The best chain that ends with a piece is that piece alone, or else the best chain that ends with
    some earlier piece and is joined to it. Where two choices tie, the one that keeps more wins.
    """
    count = pieces.worth.size
    if not count:
        return []
    score = pieces.worth.copy()  # of the best chain that ends with each piece
    previous: list[int | None] = [None] * count  # the piece before it in that chain
    for piece in range(1, count):
        earlier = slice(max(piece - 1 - MOST_IN_A_ROW, 0), piece)
        is_jump = _is_jump_between(pieces.last[earlier], pieces.first[piece], time, depth)
        gains = score[earlier] - np.where(is_jump, jump_cost, 0)
        best = _last_greatest(gains)
        if gains[best] >= 0:
            score[piece] += gains[best]
            previous[piece] = earlier.start + best

    chain = [_last_greatest(score)]
    while (before := previous[chain[-1]]) is not None:
        chain.append(before)
    return chain


def _is_jump_between(
    ends: NDArray[np.intp], start: int, time: Floats, depth: Floats
) -> NDArray[np.bool_]:
    """Whether going straight from each of the samples `ends` to the sample `start` is a jump.

    During any samples that are left out between them, the diver is taken only to swim briskly. At
    the fastest speed, leaving out a few samples would bring any spike within reach.
    """
    step = np.abs(depth[start] - depth[ends])
    next_time = time[ends + 1]
    reach = _reach(next_time - time[ends]) + SWIMMING * (time[start] - next_time)
    return np.asarray(step > reach)


def _last_greatest(values: Floats) -> int:
    return values.size - 1 - int(values[::-1].argmax())
