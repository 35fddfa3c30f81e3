"""The rightmost root at many points: guessed cheaply, refined by Newton's method, and then proved.

Each guess comes from the point's own Pade polynomial, not from a neighbour, so a root does not
depend on which other points were asked for.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import require
from porpoise.model import Groups
from porpoise.progress import tracked
from porpoise.quasipolynomial import count_right_of, evaluate, newton
from porpoise.spectrum import rightmost_root
from porpoise.validation.arguments import as_numbers, common_shape

PADE_DEGREES = (1, 3, 8)  # each is tried where those before it failed
MARGIN = 1e-10  # times 1 + |root|: no root lies further right than the one returned by this much
BATCH = 2048  # points, whose working arrays then stay in the processor's cache


def rightmost_roots(
    zeta: ArrayLike, kappa_p: ArrayLike, kappa_d: ArrayLike, theta: ArrayLike, order: int = 30
) -> NDArray[np.complex128]:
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
    given = zip(Groups._fields, (zeta, kappa_p, kappa_d, theta), strict=True)
    arrays = {name: as_numbers(name, values) for name, values in given}
    common_shape(**{name: values.shape for name, values in arrays.items()})
    groups = np.broadcast_arrays(*arrays.values())
    require(bool((groups[-1] > 0).all()), "theta", theta, "above 0")

    roots = np.empty(groups[0].size, complex)
    for start in tracked(range(0, roots.size, BATCH), f"roots at {roots.size:,} points"):
        batch = slice(start, start + BATCH)
        roots[batch] = _solve(np.array([values.flat[batch] for values in groups]), order)
    return roots.reshape(groups[0].shape)


def _solve(table: NDArray[np.float64], order: int) -> NDArray[np.complex128]:
    roots = np.full(table.shape[1], np.nan, complex)
    for degree in PADE_DEGREES:
        if (wanted := np.isnan(roots)).any():
            groups = Groups(*table[:, wanted])
            roots[wanted] = proved(groups, newton(groups, _pade_guess(groups, degree)))
    for index in np.flatnonzero(np.isnan(roots)):
        roots[index] = rightmost_root(Groups(*table[:, index].tolist()), order)
    return roots


@np.errstate(all="ignore")
def proved(groups: Groups, roots: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Those of the roots that are the rightmost, in the upper half plane; NaN for the others."""
    margin = MARGIN * (1 + abs(roots))
    _, slope, rounding = evaluate(groups, roots)
    # The count can be trusted only if chi has risen clear of rounding within the margin.
    simple = abs(slope) * margin > 10 * rounding
    rightmost = count_right_of(groups, roots.real + margin) == 0
    upper = roots.real + 1j * np.where(abs(roots.imag) > margin, abs(roots.imag), 0)
    return np.where(simple & rightmost, upper, np.nan)


@np.errstate(all="ignore")
def _pade_guess(groups: Groups, degree: int) -> NDArray[Any]:
    """The rightmost root with exp(-z) replaced by D(-z) / D(z), where z = mu theta."""
    zeta, kappa_p, kappa_d, theta = groups
    size = degree + 2
    polynomial = np.zeros((size + 1, np.size(theta)))  # theta^2 chi D, from z^0 up; it is monic
    for k in range(degree + 1):
        term, sign = math.comb(degree, k) * math.perm(2 * degree - k, degree - k), (-1) ** k
        polynomial[k] += term * theta**2 * (sign * kappa_p - 1)
        polynomial[k + 1] += term * theta * (sign * kappa_d + 2 * zeta)
        polynomial[k + 2] += term
    companion = np.tile(np.eye(size, k=-1), (np.size(theta), 1, 1))
    companion[:, :, -1] = -np.nan_to_num(polynomial[:-1].T)
    z = np.linalg.eigvals(companion).astype(complex)
    return np.asarray(z.max(axis=1) / theta)  # complex numbers are ordered by their real parts
