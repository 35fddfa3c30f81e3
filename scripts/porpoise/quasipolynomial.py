"""The characteristic function: its value, its roots from a guess, and a count of them.

    chi(mu) = P(mu) + Q(mu) exp(-mu theta),  P = mu^2 + 2 zeta mu - 1,  Q = kappa_p + kappa_d mu.

The functions work element by element, on groups and values that are numbers or arrays.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.model import Groups, as_groups
from porpoise.validation.arguments import as_number

NEWTON_STEPS = 30
# Against the size of chi's terms, so a few roundings. A double root can meet this, though it
# could not meet a tolerance on Newton's step.
RESIDUAL_TOLERANCE = 1e-15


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
    parts = (point.real, point.imag) if point.dtype.kind == "c" else (mu, 0.0)
    mu = complex(*(as_number("mu", part) for part in parts))
    return complex(evaluate(as_groups(groups), mu)[0])


def evaluate(groups: Groups, mu: Any) -> tuple[Any, Any, Any]:
    """chi, its slope, and the size below which chi is lost in rounding."""
    zeta, kappa_p, kappa_d, theta = groups
    delayed, gain, size = np.exp(-mu * theta), kappa_p + kappa_d * mu, abs(mu)
    value = mu * mu + 2 * zeta * mu - 1 + gain * delayed
    slope = 2 * (mu + zeta) + (kappa_d - theta * gain) * delayed
    control = (abs(kappa_p) + abs(kappa_d) * size) * abs(delayed) * (1 + size * theta)
    return value, slope, RESIDUAL_TOLERANCE * (size * (size + abs(zeta)) + 1 + control)


@np.errstate(all="ignore")  # a guess that runs off ends as NaN
def newton(groups: Groups, guesses: NDArray[Any]) -> NDArray[np.complex128]:
    """The root that Newton's method finds from each of a row of guesses, or NaN."""
    roots = np.full(guesses.size, np.nan, complex)
    mu, places = guesses.astype(complex), np.arange(guesses.size)
    table = np.array([np.broadcast_to(group, mu.shape) for group in groups])
    for _ in range(NEWTON_STEPS):
        value, slope, rounding = evaluate(Groups(*table), mu)
        found = (abs(value) <= rounding) & np.isfinite(rounding)
        roots[places[found]] = mu[found]
        if found.all():
            break
        mu, places, table = (mu - value / slope)[~found], places[~found], table[:, ~found]
    return roots


@np.errstate(all="ignore")
def count_right_of(groups: Groups, sigma: Any) -> Any:
    """How many roots have a real part above sigma, by the argument principle. None may be on it.

    That is 1 - turn / pi, for the turn of chi(sigma + i omega) as omega goes from 0 to infinity.
    No sampling is needed. chi stays within a right angle of the larger of its two terms, whose
    phase is known, and the terms are equal in size at the roots of a quadratic in omega^2.
    """
    zeta, kappa_p, kappa_d, theta = groups
    # On the line the terms are b - omega^2 + i a omega and (c + i d omega) exp(-i omega theta).
    a, b, scale = 2 * (sigma + zeta), sigma * (sigma + 2 * zeta) - 1, np.exp(-sigma * theta)
    c, d = (kappa_p + kappa_d * sigma) * scale, kappa_d * scale
    mean, product = b + (d * d - a * a) / 2, (b + c) * (b - c)
    far = mean + np.copysign(np.sqrt(mean * mean - product), mean)
    squares = np.fmax([far, product / far], 0.0)  # one that is negative or not real counts as 0
    low, high = np.sqrt(np.sort(squares, axis=0))

    def phases(omega: Any) -> tuple[Any, Any]:
        """The phase of chi, continued along the plant's term, and along the controller's."""
        plant = b - omega * omega + 1j * a * omega
        control = (c + 1j * d * omega) * np.exp(-1j * omega * theta)
        chi = plant + control
        return (
            np.arctan2(a * omega, plant.real) + np.angle(chi * plant.conjugate()),
            np.arctan2(d * omega, c) - omega * theta + np.angle(chi * control.conjugate()),
        )

    # The controller's term is the larger between low and high.
    origin, entry, leave = phases(0 * low), phases(low), phases(high)
    turn = entry[0] - origin[0] + leave[1] - entry[1] + np.copysign(np.pi, a) - leave[0]
    return np.rint(1 - turn / np.pi)
