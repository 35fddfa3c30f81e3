import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from porpoise import Groups, InputError, characteristic_roots, rightmost_root, rightmost_roots
from porpoise.linear.quasipolynomial import count_right_of
from porpoise.linear.root_map import proved
from rivals import tdscontrol_roots


def collocated(*groups, order):
    return np.vectorize(lambda *own: rightmost_root(Groups(*own), order))(*groups)


@pytest.mark.slow
def test_the_whole_map_agrees_with_collocation(divers):
    zeta, _, kappa_d, _ = divers["D1"].groups
    plane = zeta, np.linspace(0.2, 14, 100)[:, None], kappa_d, np.linspace(0.05, 1.6, 100)
    assert np.abs(rightmost_roots(*plane) - collocated(*plane, order=10)).max() < 1e-9


def test_across_unit_gain(divers):
    zeta, _, kappa_d, _ = divers["D1"].groups
    offsets = np.geomspace(1e-14, 0.1, 14)
    gains = 1 + np.concatenate([-offsets, [0], offsets])
    plane = zeta, gains[:, None], kappa_d, np.array([0.05, 0.5, 1.6, 1.78, 1.79, 3])
    assert np.abs(rightmost_roots(*plane) - collocated(*plane, order=20)).max() < 1e-9


def test_random_groups_over_many_decades():
    rng = np.random.default_rng(4)
    zeta, kappa_p, kappa_d = 10 ** rng.uniform(-2, [1, 2, 1], (600, 3)).T * (
        rng.random((3, 600)) > 0.1
    )
    groups = zeta, kappa_p, kappa_d, 10 ** rng.uniform(-2, 1, 600)
    roots = rightmost_roots(*groups)
    expected = collocated(*groups, order=30)
    assert np.abs(roots - expected).max() < 1e-9
    np.testing.assert_array_equal(roots.imag == 0, expected.imag == 0)
    alone = [rightmost_roots(*point) for point in np.transpose(groups)[:100]]
    np.testing.assert_array_equal(alone, roots[:100])


def test_a_double_root_falls_back_on_collocation():
    groups = Groups(0.5, 1.0, 0.8, 1.8)
    assert np.isnan(proved(groups, np.array([0j])))
    assert rightmost_roots(*groups) == rightmost_root(groups)


@given(strategies.groups, st.floats(-1.5, 0.3))
def test_the_count_is_that_of_tdscontrol(groups, offset):
    sigma = rightmost_root(groups).real + offset + math.pi * 1e-4
    roots = [root for root in tdscontrol_roots(groups, sigma - 0.1) if root.real > sigma]
    expected = sum(2 if root.imag > 1e-9 else 1 for root in roots)
    assert count_right_of(groups, sigma) == expected


@pytest.mark.parametrize("name", ["D1", "D4"])
def test_a_true_root_that_is_not_the_rightmost_is_refused(divers, name):
    roots = np.array(characteristic_roots(divers[name].groups, 3))
    np.testing.assert_array_equal(proved(divers[name].groups, roots), [roots[0], np.nan, np.nan])


@pytest.mark.parametrize(
    ("groups", "name"), [((0.5, 4, 1, [1, 0]), "theta"), ((0.5, [math.nan], 1, 1), "kappa_p")]
)
def test_unusable_groups_are_named(groups, name):
    with pytest.raises(InputError, match=f"{name} is"):
        rightmost_roots(*groups)
