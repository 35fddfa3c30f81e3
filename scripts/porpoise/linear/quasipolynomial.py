"""The characteristic function: its value, its roots from a guess, and a count of them.

    chi(mu) = P(mu) + Q(mu) exp(-mu theta),  P = mu^2 + 2 zeta mu - 1,  Q = kappa_p + kappa_d mu.

The functions work element by element, on groups and values that are numbers or arrays.
"""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from porpoise.arrays import Complexes, Floats
from porpoise.model import Groups, as_groups
from porpoise.validation.arguments import as_number

NEWTON_STEPS = 30  # at most: enough for the slow approach to a double root
# A root is found once chi is below this share of the size of its terms, which is a few roundings.
# A double root can meet this, though it could not meet a tolerance on Newton's step.
RESIDUAL_TOLERANCE = 1e-15

Mu = TypeVar("Mu", complex, Complexes)


class Evaluation(NamedTuple, Generic[Mu]):
    """The characteristic function at one point, or at each of an array of them."""

    value: Mu
    slope: Mu  # the derivative by mu
    rounding: float | Floats  # the size below which the value is lost in rounding


class _Phases(NamedTuple):
    """The phase of chi, as it is continued along each of its two terms."""

    along_plant: Floats
    along_control: Floats


def characteristic(groups: Groups, mu: complex) -> complex:
    """Evaluate the characteristic function, which is zero at the roots.

    Parameters
    ----------
    groups : Groups
        The four dimensionless groups, such as ``diver.groups``.
    mu : complex
        A growth rate, in units of ``diver.rate``.

    Returns
    -------
    complex
        ``mu^2 + 2 zeta mu - 1 + (kappa_p + kappa_d mu) exp(-mu theta)``.

    Raises
    ------
    InputError
        If an argument is not made of finite numbers.
    """
    point = np.asanyarray(mu)
    if np.iscomplexobj(point):
        mu = complex(as_number("mu", point.real), as_number("mu", point.imag))
    else:
        mu = complex(as_number("mu", mu))
    return complex(evaluate(as_groups(groups), mu).value)


def evaluate(groups: Groups, mu: Mu) -> Evaluation[Mu]:
    """chi and its slope at mu, with no check of the arguments."""
    zeta, kappa_p, kappa_d, theta = groups
    delayed = np.exp(-mu * theta)
    gain = kappa_p + kappa_d * mu
    value = mu * mu + 2 * zeta * mu - 1 + gain * delayed
    slope = 2 * (mu + zeta) + (kappa_d - theta * gain) * delayed

    size = abs(mu)
    plant_size = size * (size + abs(zeta)) + 1
    # The last factor is for the rounding of mu theta, which the exponential passes on.
    control_size = (abs(kappa_p) + abs(kappa_d) * size) * abs(delayed) * (1 + size * theta)
    return Evaluation(value, slope, RESIDUAL_TOLERANCE * (plant_size + control_size))


@np.errstate(all="ignore")  # a guess that runs off ends as NaN
def newton(groups: Groups, guesses: Complexes) -> Complexes:
    """The root that Newton's method finds from each of a row of guesses, or NaN."""
    roots = np.full(guesses.size, np.nan, complex)
    # These three keep only the guesses that have not yet converged.
    mu = guesses.astype(complex)
    places = np.arange(guesses.size)
    group_rows = np.array([np.broadcast_to(group, mu.shape) for group in groups])
    for _ in range(NEWTON_STEPS):
        chi = evaluate(Groups(*group_rows), mu)
        found = (abs(chi.value) <= chi.rounding) & np.isfinite(chi.rounding)
        roots[places[found]] = mu[found]
        if found.all():
            break
        mu = (mu - chi.value / chi.slope)[~found]
        places = places[~found]
        group_rows = group_rows[:, ~found]
    return roots


@np.errstate(all="ignore")
def count_right_of(groups: Groups, sigma: Floats) -> Floats:
    """How many roots have a real part above sigma, by the argument principle. None may be on it.

    That is 1 - turn / pi, for the turn of chi(sigma + i omega) as omega goes from 0 to infinity.
    No sampling is needed. chi stays within a right angle of the larger of its two terms, whose
    phase is known, and the terms are equal in size at the roots of a quadratic in omega^2.
    """
    zeta, kappa_p, kappa_d, theta = groups
    # On that line the plant's term is b - omega^2 + i a omega, and the controller's is
    # (c + i d omega) exp(-i omega theta).
    a = 2 * (sigma + zeta)
    b = sigma * (sigma + 2 * zeta) - 1
    scale = np.exp(-sigma * theta)
    c = (kappa_p + kappa_d * sigma) * scale
    d = kappa_d * scale

    # The quadratic's two roots, from their mean and product, subtracting no close numbers.
    mean = b + (d * d - a * a) / 2
    product = (b + c) * (b - c)
    farther = mean + np.copysign(np.sqrt(mean * mean - product), mean)
    squares = np.fmax([farther, product / farther], 0.0)  # one that is negative or not real is 0
    low, high = np.sqrt(np.sort(squares, axis=0))

    def phases(omega: Floats) -> _Phases:
        plant = b - omega * omega + 1j * a * omega
        control = (c + 1j * d * omega) * np.exp(-1j * omega * theta)
        chi = plant + control
        plant_phase = np.arctan2(a * omega, plant.real)
        control_phase = np.arctan2(d * omega, c) - omega * theta
        return _Phases(
            along_plant=plant_phase + np.angle(chi * plant.conjugate()),
            along_control=control_phase + np.angle(chi * control.conjugate()),
        )

    # The controller's term is the larger between low and high, and the plant's before and after.
    at_zero = phases(0 * low)
    at_low = phases(low)
    at_high = phases(high)
    at_infinity = np.copysign(np.pi, a)
    turn_to_low = at_low.along_plant - at_zero.along_plant
    turn_to_high = turn_to_low + at_high.along_control - at_low.along_control
    turn = turn_to_high + at_infinity - at_high.along_plant
    count: Floats = np.rint(1 - turn / np.pi)
    return count
