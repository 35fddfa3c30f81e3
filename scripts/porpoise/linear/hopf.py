"""The onset of porpoising in closed form.

At a Hopf point the characteristic function has a root i Omega:

    (kappa_p + i kappa_d Omega) exp(-i Omega theta) = 1 + Omega^2 - 2 i zeta Omega.

Its modulus ties Omega to kappa_p, and its phase then gives theta.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.kernel.solver_interface import ControlLaw, as_solver
from porpoise.model import Diver, Groups, as_groups
from porpoise.validation.arguments import as_numbers, common_shape


class Onset(NamedTuple):
    """A Hopf point, at which hovering gives way to porpoising.

    Attributes
    ----------
    theta : float
        The dimensionless delay. Divide it by ``diver.rate`` for seconds.
    frequency : float
        The dimensionless angular frequency. ``diver.period_of`` turns it into a period.
    """

    theta: float
    frequency: float


class Regime(IntEnum):
    """What becomes of a small error."""

    HOVER = 0  # it dies away
    PORPOISING = 1  # it grows in swings
    DIVERGENT = 2  # it grows steadily, as the gain is too weak for any delay


def _least_theta(
    zeta: float | Floats, kappa_p: float | Floats, kappa_d: float | Floats, frequency: Floats
) -> Floats:
    """The least delay at which the two sides of the equation above have the same phase."""
    lead = np.arctan2(kappa_d * frequency, kappa_p)  # of the controller
    lag = np.arctan2(2 * zeta * frequency, 1 + frequency**2)  # of the right-hand side
    return np.asarray((lead + lag) / frequency)


def hopf_boundary(
    zeta: ArrayLike, kappa_d: ArrayLike, frequencies: ArrayLike
) -> tuple[Floats, Floats]:
    """Return the curve of delays and gains at which porpoising sets in.

    Parameters
    ----------
    zeta, kappa_d : array_like
        The damping ratio and the dimensionless derivative gain; see `Groups`.
    frequencies : array_like
        Dimensionless angular frequencies above 0, which broadcast with the other two.

    Returns
    -------
    theta, kappa_p : ndarray
        The dimensionless delay and proportional gain at each frequency. They are NaN where kappa_p
        would be 1 or less.

    Raises
    ------
    InputError
        If the arguments are not numbers, or do not broadcast together.
    """
    zeta = as_numbers("zeta", zeta)
    kappa_d = as_numbers("kappa_d", kappa_d)
    omega = as_numbers("frequencies", frequencies, finite=False)
    common_shape(zeta=zeta.shape, kappa_d=kappa_d.shape, frequencies=omega.shape)
    kappa_p_squared = (1 + omega**2) ** 2 + (4 * zeta**2 - kappa_d**2) * omega**2
    kappa_p = np.sqrt(np.where(kappa_p_squared > 1, kappa_p_squared, np.nan))
    return _least_theta(zeta, kappa_p, kappa_d, omega), kappa_p


def hopf_onset(groups: Groups) -> Onset:
    """Return the dimensionless delay at which porpoising sets in, and its frequency.

    The diver is stable below this delay, and at no longer one.

    Parameters
    ----------
    groups : Groups
        The four dimensionless groups, such as ``diver.groups``. Its theta plays no part.

    Returns
    -------
    Onset
        The Hopf point.

    Raises
    ------
    NotApplicable
        If the diver is unstable at every delay, as for a kappa_p of 1 or less.
    """
    groups = as_groups((*groups[:3], 0.0))  # theta may be anything, even NaN
    zeta, kappa_p, kappa_d, _ = groups
    if kappa_p <= 1:
        raise NotApplicable(
            f"kappa_p is {kappa_p:.4g}, not above 1, so the diver drifts away at any delay "
            "and there is no onset of porpoising"
        )
    if zeta == kappa_d == 0:
        raise NotApplicable(
            "with neither linear drag nor derivative gain the diver porpoises at any delay, "
            "so there is no onset"
        )
    theta, frequency = hopf_onsets(groups)
    return Onset(float(theta), float(frequency))


@np.errstate(invalid="ignore", divide="ignore")
def hopf_onsets(groups: Groups) -> tuple[Floats, Floats]:
    """theta and the frequency of `hopf_onset`, for groups of arrays; NaN where there is none."""
    zeta = np.asarray(groups.zeta)
    kappa_p = np.asarray(groups.kappa_p)
    kappa_d = np.asarray(groups.kappa_d)
    # The moduli are equal where Omega^4 + 2 half_slope Omega^2 - surplus = 0.
    half_slope = 1 + 2 * zeta**2 - kappa_d**2 / 2
    surplus = (kappa_p - 1) * (kappa_p + 1)
    radical = np.sqrt(half_slope**2 + surplus)
    # Of the two equal forms, take the one that subtracts no close numbers.
    squared = np.where(half_slope > 0, surplus / (radical + half_slope), radical - half_slope)
    has_onset = (kappa_p > 1) & (zeta + kappa_d != 0)
    frequency = np.sqrt(np.where(has_onset, squared, np.nan))
    return _least_theta(zeta, kappa_p, kappa_d, frequency), frequency


def hopf_end(zeta: float, kappa_d: float) -> Onset:
    """Where the boundary meets kappa_p = 1. Its frequency is then 0, unless kappa_d is large."""
    frequency_squared = kappa_d**2 - 2 - 4 * zeta**2
    if frequency_squared <= 0:
        return Onset(theta=2 * zeta + kappa_d, frequency=0.0)
    frequency = math.sqrt(frequency_squared)
    return Onset(float(_least_theta(zeta, 1.0, kappa_d, np.array(frequency))), frequency)


def critical_delay(diver: Diver, *, law: ControlLaw | None = None) -> float:
    """Return the reaction delay beyond which a diver porpoises.

    For the paper's law this is a closed form. For another law it is found by runs, to 1 ms, as the
    first delay at which very small errors turn from dying away to growing. It must be the same
    early and late in a dive of four hours. For a random law it is the mean over seeds 0 to 15,
    whose standard error the target ``laws`` reports.

    Parameters
    ----------
    diver : Diver
        The diver. Their own delay plays no part.
    law : Law, optional
        A control law to use in place of the paper's. See `law`.

    Returns
    -------
    float
        The critical delay, in s.

    Raises
    ------
    NotApplicable
        If there is no onset, or it changes during a dive. The message says what was found.
    InputError
        If the diver cannot be neutral, or the law has a fault or is used with a dead band.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> round(porpoise.critical_delay(diver), 3)
    3.357
    """
    if law is not None:
        return as_solver(law).onset(diver).delay
    return hopf_onset(diver.groups).theta / diver.rate


def is_stable(groups: Groups) -> bool:
    """Whether small errors die away."""
    try:
        return groups.theta < hopf_onset(groups).theta
    except NotApplicable:
        return False


def regime_of(groups: Groups) -> Regime:
    if groups.kappa_p <= 1:
        return Regime.DIVERGENT
    return Regime.HOVER if is_stable(groups) else Regime.PORPOISING
