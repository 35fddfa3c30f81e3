"""Characteristic roots: Chebyshev collocation of the generator, corrected by Newton's method.

Collocation converges geometrically in its order. Roots are dimensionless; multiply by the diver's
`rate` for 1/s.
"""

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import ResolutionError, require
from porpoise.linear.chebyshev import collocation
from porpoise.linear.quasipolynomial import newton
from porpoise.model import Groups, as_groups
from porpoise.validation.arguments import as_whole

# An eigenvalue that Newton moves further than this, relative to its size, was not resolved.
CORRECTION_TOLERANCE = 1e-4


def rightmost_root(groups: Groups, order: int = 30) -> complex:
    """Return the characteristic root that decides stability.

    Small errors grow if its real part, the spectral abscissa, is positive.

    Parameters
    ----------
    groups : Groups
        The four dimensionless groups, such as ``diver.groups``.
    order : int, default 30
        The order of the Chebyshev collocation.

    Returns
    -------
    complex
        The root, with an imaginary part of 0 or more. Multiply it by ``diver.rate`` for 1/s.

    Raises
    ------
    ResolutionError
        If the order is too low to resolve the root.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> round(porpoise.rightmost_root(diver.groups).real, 3)
    -0.385
    """
    return characteristic_roots(groups, 1, order)[0]


def characteristic_roots(groups: Groups, count: int, order: int = 30) -> list[complex]:
    """Return the rightmost characteristic roots.

    Parameters
    ----------
    groups : Groups
        The four dimensionless groups, such as ``diver.groups``.
    count : int
        The number of roots, which must be below the order.
    order : int, default 30
        The order of the Chebyshev collocation.

    Returns
    -------
    list of complex
        The roots whose imaginary part is 0 or more, rightmost first, in units of ``diver.rate``.

    Raises
    ------
    ResolutionError
        If the order is too low to resolve them all.
    """
    groups = as_groups(groups)
    count = as_whole("count", count, 1)
    order = as_whole("order", order, 2)
    require(groups.theta > 0, "groups", groups, "finite, theta > 0")
    require(count < order, "count", count, f"at least 1 and below the order, {order}")

    eigenvalues = np.linalg.eigvals(generator(*groups, order))
    upper = eigenvalues[eigenvalues.imag >= 0]
    guesses = upper[np.argsort(-upper.real)[:count]]
    roots = newton(groups, guesses.astype(complex))
    for guess, root in zip(guesses, roots, strict=True):
        if not abs(root - guess) <= CORRECTION_TOLERANCE * (1 + abs(guess)):
            raise ResolutionError(
                f"collocation of order {order} does not resolve the root near {guess:.4g} "
                f"of {groups}; raise the order"
            )
    return [complex(root.real, abs(root.imag)) for root in roots]


def generator(zeta: float, kappa_p: float, kappa_d: float, theta: float, order: int) -> Floats:
    """The matrix that gives the rate of change of a history, and whose eigenvalues are the roots.

    A history is x and x' at each of order + 1 Chebyshev nodes, from 0 back to -theta.
    """
    # As time passes the past is only shifted, so its rate of change is its slope.
    _, derivative = collocation(theta, order)
    matrix = np.kron(derivative, np.eye(2))

    # The present obeys the linear delay equation.
    x, velocity = 0, 1
    delayed_x, delayed_velocity = -2, -1
    matrix[[x, velocity]] = 0
    matrix[x, velocity] = 1
    matrix[velocity, x] = 1
    matrix[velocity, velocity] = -2 * zeta
    matrix[velocity, delayed_x] = -kappa_p
    matrix[velocity, delayed_velocity] = -kappa_d
    return np.asarray(matrix, float)
