"""The edge of the starts that a diver recovers from, where it has an exact form.

With the compensator empty, or full, the diver is neutral at one more depth, which is a saddle. A
start on its stable manifold coasts to rest there; one just beyond is lost. The compensator stays at
its limit all the way, so neither the gains nor the delay move the curve. But they decide whether it
is an edge: a diver just inside it may overshoot, and be lost on the other side.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.kernel.flow import Flow
from porpoise.model import Diver
from porpoise.nonlinear.fate import survival
from porpoise.validation.arguments import as_numbers

FIRST_SPEED = 1e-7  # m/s: below this the manifold is taken for its tangent
JUST_INSIDE = 1e-4  # m from the saddle, for the start that shows whether the curve is an edge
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
    edge = np.full(wanted.shape, np.nan)

    shallow_saddle, deep_saddle = diver.escape_errors
    if side == "deep":
        saddle = deep_saddle
        gas = diver.suit_gas + diver.compensator_capacity
    else:
        saddle = shallow_saddle
        gas = diver.suit_gas
    if not _is_an_edge(diver, saddle, gas):
        return edge

    # The stable eigenvalue gives the manifold's tangent, which will do for the slowest starts.
    _, decay = diver.saddle_at(saddle)
    edge[...] = saddle + wanted / decay
    for sign in (-1, 1):
        on_branch = sign * wanted > FIRST_SPEED
        if on_branch.any():
            first_velocity = sign * FIRST_SPEED
            first_error = saddle + first_velocity / decay
            edge[on_branch] = _branch(diver, gas, first_error, first_velocity, wanted[on_branch])
    return edge


def _is_an_edge(diver: Diver, saddle: float, gas: float) -> bool:
    """Whether the manifold of the saddle at this error parts the kept starts from the lost.

    `gas` is all the gas with the compensator at its limit, where the diver must be holding it.
    """
    under_water = saddle > -diver.target_depth
    if diver.has_valves or not under_water or Flow(diver).gas(saddle, 0) != gas:
        return False
    # All starts just inside pass close by the saddle, and leave it by the same path as this one.
    return bool(survival(diver, saddle - math.copysign(JUST_INSIDE, saddle)).kept)


def _branch(
    diver: Diver, gas: float, first_error: float, first_velocity: float, velocities: Floats
) -> Floats:
    """The error at these velocities on one branch of the manifold, from a point by the saddle.

    It is NaN from where the gas would leave its limit, or the diver the water.
    """
    flow = Flow(diver)
    last_velocity = math.copysign(np.abs(velocities).max(), first_velocity)
    # The speed changes steadily along the manifold, so it can stand in for time: dx/dv = v / a.
    path = solve_ivp(
        lambda velocity, error: velocity / flow.acceleration(error, velocity, gas),
        (first_velocity, last_velocity),
        [first_error],
        method="DOP853",
        rtol=1e-11,
        atol=1e-12,
        dense_output=True,
    )
    error_at = path.sol
    assert error_at is not None

    checked_velocity = np.linspace(first_velocity, path.t[-1], CHECKS)
    checked_error = error_at(checked_velocity)[0]
    at_limit = flow.gas(checked_error, checked_velocity) == gas
    under_water = checked_error > -diver.target_depth
    valid_so_far = np.logical_and.accumulate(at_limit & under_water)
    top_speed = np.abs(checked_velocity[valid_so_far]).max(initial=0)
    return np.where(np.abs(velocities) <= top_speed, error_at(velocities)[0], np.nan)
