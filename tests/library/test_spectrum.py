import math

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import brentq

import strategies
from porpoise import (
    Groups,
    InputError,
    ResolutionError,
    characteristic,
    characteristic_roots,
    rightmost_root,
)
from porpoise.linear.spectrum import generator
from rivals import tdscontrol_roots


@pytest.mark.parametrize("name", ["D1", "D2", "D3", "D4"])
def test_leading_roots_agree_with_tdscontrol(divers, name):
    ours = characteristic_roots(divers[name].groups, 3)
    theirs = tdscontrol_roots(divers[name].groups, ours[-1].real - 0.1)
    assert ours == pytest.approx(theirs[:3], abs=1e-8)


@given(strategies.groups)
def test_tdscontrol_finds_the_same_root_and_none_further_right(groups):
    root = rightmost_root(groups)
    assert abs(characteristic(groups, root)) < 1e-12
    assert root == pytest.approx(tdscontrol_roots(groups, root.real - 0.5)[0], abs=1e-6)


def test_without_control_the_roots_are_the_saddle():
    spread = math.hypot(0.4, 1)
    roots = characteristic_roots(Groups(0.4, 0, 0, 0.5), 2)
    assert roots == pytest.approx([-0.4 + spread, -0.4 - spread], abs=1e-14)


def test_collocation_converges_geometrically(divers):
    groups = divers["D4"].groups
    exact = rightmost_root(groups)
    assert abs(characteristic(groups, exact)) < 1e-12
    errors = [np.abs(np.linalg.eigvals(generator(*groups, n)) - exact).min() for n in (2, 4, 6, 8)]
    assert (np.diff(np.log10(errors)) < -2).all()


def test_a_double_root_is_found():
    # chi(0) = chi'(0) = 0 where the Hopf curve meets kappa_p = 1.
    assert rightmost_root(Groups(0.5, 1.0, 0.8, 1.8)) == pytest.approx(0, abs=1e-6)


def test_roots_are_found_where_two_real_ones_meet(divers):
    def at(kappa_p):
        return rightmost_root(divers["D1"].groups._replace(kappa_p=kappa_p))

    meeting = brentq(lambda kappa_p: 1 if at(kappa_p).imag else -1, 1.01, 4, xtol=1e-14)
    assert at(meeting - 1e-12) == pytest.approx(at(meeting + 1e-12), abs=1e-5)


def test_too_low_an_order_is_an_error_not_a_wrong_root():
    with pytest.raises(ResolutionError, match="order 4"):
        rightmost_root(Groups(0.1, 14, 3, 20), order=4)


@pytest.mark.parametrize("groups", [Groups(0.5, 4, 1, 0), Groups(math.nan, 4, 1, 1)])
def test_unusable_groups_are_refused(groups):
    with pytest.raises(InputError, match="groups"):
        rightmost_root(groups)
