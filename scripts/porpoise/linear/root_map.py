"""The rightmost root at many points: guessed cheaply, refined by Newton's method, and then proved.

Each guess comes from the point's own Pade polynomial, not from a neighbour, so a root does not
depend on which other points were asked for.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Complexes, Floats
from porpoise.errors import require
from porpoise.linear.quasipolynomial import count_right_of, evaluate, newton
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Groups
from porpoise.progress import tracked
from porpoise.validation.arguments import as_numbers, common_shape

PADE_DEGREES = (1, 3, 8)  # each is tried where those before it failed
MARGIN = 1e-10  # times 1 + |root|: a root counts as rightmost if none lies this far to its right
CLEAR_OF_ROUNDING = 10  # within that margin, chi must rise to this many times its rounding
BATCH = 2048  # points, whose working arrays then stay in the processor's cache


def rightmost_roots(
    zeta: ArrayLike, kappa_p: ArrayLike, kappa_d: ArrayLike, theta: ArrayLike, order: int = 30
) -> Complexes:
    """Return `rightmost_root` for arrays of groups, far faster than a loop would.

    Parameters
    ----------
    zeta, kappa_p, kappa_d, theta : array_like
        The dimensionless groups, which broadcast together; see `Groups`.
    order : int, default 30
        The order of the collocation that is used where the fast method fails.

    Returns
    -------
    ndarray of complex
        The rightmost root at each point, in units of ``diver.rate``.

    Raises
    ------
    InputError
        If a group is not finite, or theta is not above 0.
    ResolutionError
        If the order is too low for a point that needs collocation.
    """
    given = {"zeta": zeta, "kappa_p": kappa_p, "kappa_d": kappa_d, "theta": theta}
    arrays = {name: as_numbers(name, values) for name, values in given.items()}
    shape = common_shape(**{name: values.shape for name, values in arrays.items()})
    groups = {name: np.broadcast_to(values, shape) for name, values in arrays.items()}
    require(bool((groups["theta"] > 0).all()), "theta", theta, "above 0")

    roots = np.empty(math.prod(shape), complex)
    for start in tracked(range(0, roots.size, BATCH), f"roots at {roots.size:,} points"):
        batch = slice(start, start + BATCH)
        roots[batch] = _solve(np.array([values.flat[batch] for values in groups.values()]), order)
    return roots.reshape(shape)


def _solve(points: Floats, order: int) -> Complexes:
    """The rightmost root for each column of four groups, by ever slower and surer methods."""
    roots = np.full(points.shape[1], np.nan, complex)
    for degree in PADE_DEGREES:
        unsolved = np.isnan(roots)
        if unsolved.any():
            groups = Groups(*points[:, unsolved])
            roots[unsolved] = proved(groups, newton(groups, _pade_guess(groups, degree)))
    for index in np.flatnonzero(np.isnan(roots)):
        roots[index] = rightmost_root(Groups(*points[:, index].tolist()), order)
    return roots


@np.errstate(all="ignore")
def proved(groups: Groups, roots: Complexes) -> Complexes:
    """Keep each root that a count proves to be the rightmost, and put NaN for the others.

    A root that is kept is returned with an imaginary part of 0 or more.
    """
    margin = MARGIN * (1 + np.abs(roots))
    chi = evaluate(groups, roots)
    # The count cannot be trusted near a double root, where chi is flat.
    is_simple = np.abs(chi.slope) * margin > CLEAR_OF_ROUNDING * chi.rounding
    is_rightmost = count_right_of(groups, roots.real + margin) == 0
    frequency = np.abs(roots.imag)
    upper = roots.real + 1j * np.where(frequency > margin, frequency, 0)
    return np.where(is_simple & is_rightmost, upper, np.nan)


@np.errstate(all="ignore")
def _pade_guess(groups: Groups, degree: int) -> Complexes:
    """The rightmost root once the delay is replaced by its Pade approximant of this degree.

    With z = mu theta, exp(-z) becomes D(-z) / D(z) for a polynomial D. Then theta^2 chi D is a
    polynomial in z whose highest coefficient is 1, and its roots are the eigenvalues of its
    companion matrix.
    """
    zeta, kappa_p, kappa_d, theta = groups
    points = np.size(theta)
    root_count = degree + 2
    coefficients = np.zeros((root_count + 1, points))  # from z^0 up
    for k in range(degree + 1):
        term = math.comb(degree, k) * math.perm(2 * degree - k, degree - k)  # of z^k in D(z)
        sign = (-1) ** k  # that it has in D(-z)
        coefficients[k] += term * theta**2 * (sign * kappa_p - 1)
        coefficients[k + 1] += term * theta * (sign * kappa_d + 2 * zeta)
        coefficients[k + 2] += term
    companion = np.tile(np.eye(root_count, k=-1), (points, 1, 1))
    companion[:, :, -1] = -np.nan_to_num(coefficients[:-1].T)
    z = np.linalg.eigvals(companion).astype(complex)
    return np.asarray(z.max(axis=1) / theta)  # complex numbers are ordered by their real parts
