from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from scipy.optimize import brentq

import strategies
from porpoise import (
    Groups,
    NotApplicable,
    characteristic,
    critical_delay,
    hopf_boundary,
    hopf_onset,
    rightmost_root,
)
from porpoise.linear.hopf import hopf_end, is_stable


def by_brent(diver):
    """The paper's way: the delay at which the collocated abscissa changes sign."""

    def abscissa(delay):
        return rightmost_root(replace(diver, delay=delay).groups).real

    return brentq(abscissa, 1e-3, 10 / diver.rate, xtol=1e-13)


def test_baseline_critical_delay_is_the_papers(divers):
    assert critical_delay(divers["D1"]) == pytest.approx(3.356996, abs=5e-7)
    assert critical_delay(divers["D1"]) == pytest.approx(by_brent(divers["D1"]), rel=1e-11)


@given(strategies.admissible_divers())
def test_closed_form_equals_brent_on_the_abscissa(diver):
    assert critical_delay(diver) == pytest.approx(by_brent(diver), rel=1e-10)


@given(strategies.groups)
def test_closed_form_stability_is_the_sign_of_the_abscissa(groups):
    abscissa = rightmost_root(groups).real
    assume(abs(abscissa) > 1e-6)
    assert is_stable(groups) == (abscissa < 0)


@pytest.mark.parametrize(("zeta", "kappa_d"), [(0.4751, 0.8318), (0.1, 2.5), (1.5, 0.0)])
def test_the_boundary_is_where_the_rightmost_root_is_imaginary(zeta, kappa_d):
    frequencies = np.linspace(0.05, 3, 20)
    theta, kappa_p = hopf_boundary(zeta, kappa_d, frequencies)
    exists = frequencies**2 > kappa_d**2 - 2 - 4 * zeta**2
    assert (np.isfinite(theta) == exists).all()
    for frequency, delay, gain in np.column_stack([frequencies, theta, kappa_p])[exists]:
        groups = Groups(zeta, gain, kappa_d, delay)
        assert abs(characteristic(groups, 1j * frequency)) < 1e-13
        assert rightmost_root(groups) == pytest.approx(1j * frequency, abs=1e-10)
        assert hopf_onset(groups) == pytest.approx((delay, frequency), rel=1e-10)


def test_onset_keeps_its_digits_as_kappa_p_nears_one():
    assert hopf_onset(Groups(0.5, 1 + 1e-14, 0.8, 1)).theta == pytest.approx(1.8, rel=1e-12)


@pytest.mark.parametrize("groups", [Groups(0.5, 1, 0.8, 1), Groups(0, 4, 0, 1)])
def test_no_onset_is_said_plainly(groups):
    with pytest.raises(NotApplicable, match="no onset"):
        hopf_onset(groups)


@pytest.mark.parametrize("kappa_d", [0.0, 0.8, 2.5])  # the last ends at a finite frequency
def test_the_boundary_runs_to_its_end(kappa_d):
    near = hopf_onset(Groups(0.4, 1 + 1e-12, kappa_d, 0))
    assert hopf_end(0.4, kappa_d) == pytest.approx(near, abs=2e-6)
