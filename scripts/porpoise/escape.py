"""The edge of the starts that a diver recovers from, where it has an exact form.

With the compensator empty, or full, the diver is neutral at one more depth, which is a saddle. A
start on its stable manifold coasts to rest there; one just beyond is lost. The compensator stays at
its limit all the way, so neither the gains nor the delay move the curve. But they decide whether it
is an edge: a diver just inside it may overshoot, and be lost on the other side.
"""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.fate import Fate, fates
from porpoise.kernel.flow import Flow
from porpoise.model import Diver
from porpoise.validation.arguments import as_numbers

FIRST_SPEED = 1e-7  # m/s: below this the manifold is taken for its tangent
JUST_INSIDE = 1e-4  # m
CHECKS = 400  # points along the manifold at which the compensator must be at its limit


def escape_boundary(
    diver: Diver, velocities: ArrayLike, side: Literal["shallow", "deep"]
) -> Floats:
    """Return the exact edge of the starts from which a diver recovers.

    Starts further inside the edge may be lost too; see `escape_margins`.

    Parameters
    ----------
    diver : Diver
        The diver.
    velocities : array_like
        Initial velocities, in m/s. Positive is downward.
    side : {"shallow", "deep"}
        Which edge to find.

    Returns
    -------
    ndarray
        The initial error of the edge at each velocity, in m. It is NaN where the curve passes above
        the surface, or where the diver would move the compensator off its limit. It is NaN
        throughout for a diver with valves, or if the starts just inside it are lost too.

    Raises
    ------
    InputError
        If an argument is out of range, or the diver cannot be neutral at the target depth.
    """
    require(side in ("shallow", "deep"), "side", side, "'shallow' or 'deep'")
    wanted = as_numbers("velocities", velocities)
    diver.require_neutral()
    flow, edge = Flow(diver), np.full(wanted.shape, np.nan)
    saddle = diver.escape_errors[side == "deep"]
    gas = diver.suit_gas + (diver.compensator_capacity if side == "deep" else 0)
    if diver.has_valves or saddle <= -diver.target_depth or flow.gas(saddle, 0) != gas:
        return edge
    # All starts just inside pass close by the saddle, and leave it by the same path as this one.
    if fates(diver, saddle - math.copysign(JUST_INSIDE, saddle)) != Fate.KEPT:
        return edge

    # The saddle is that of the same body with its target there.
    decay = replace(diver, target_depth=diver.target_depth + saddle, dead_band=0.0).saddle[1]
    edge[...] = saddle + wanted / decay
    for way in (-1, 1):
        if not (beyond := way * wanted > FIRST_SPEED).any():
            continue
        # The speed falls steadily along the manifold, so it can stand in for time.
        span = way * FIRST_SPEED, way * np.abs(wanted[beyond]).max()
        path = solve_ivp(
            lambda v, x: v / flow.acceleration(x, v, gas),
            span,
            [saddle + span[0] / decay],
            method="DOP853",
            rtol=1e-11,
            atol=1e-12,
            dense_output=True,
        )
        assert path.sol is not None
        v = np.linspace(span[0], path.t[-1], CHECKS)
        x = path.sol(v)[0]
        holds = np.logical_and.accumulate((flow.gas(x, v) == gas) & (x > -diver.target_depth))
        reached = np.abs(wanted[beyond]) <= np.abs(v[holds]).max(initial=0)
        edge[beyond] = np.where(reached, path.sol(wanted[beyond])[0], np.nan)
    return edge
