from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from porpoise import (
    NotApplicable,
    ResolutionError,
    amplitude,
    characteristic_roots,
    critical_delay,
    period,
    periodic_orbits,
    simulate,
)
from porpoise.linear.floquet import multipliers
from porpoise.nonlinear.averaging import amplitude_slope
from strategies import admissible_divers


def orbit_at(diver, excess):
    return next(periodic_orbits(diver, [critical_delay(diver) + excess]))


@pytest.mark.parametrize(("excess", "ratio"), [(0.01, 0.21436), (1, 0.21969)])
def test_amplitude_over_excess(divers, excess, ratio):
    assert orbit_at(divers["D1"], excess).amplitude / excess == pytest.approx(ratio, abs=5e-6)


@pytest.mark.slow
@settings(max_examples=15)
@given(admissible_divers())
def test_the_branch_leaves_onset_stable_and_at_the_slope_from_averaging(diver):
    excess = 1e-4 * critical_delay(diver)
    orbit = orbit_at(diver, excess)
    assert orbit.amplitude / excess == pytest.approx(amplitude_slope(diver), rel=1e-3)
    trivial, leading = orbit.multipliers()
    assert abs(trivial - 1) < (1 - abs(leading)) / 20


@pytest.mark.parametrize(("name", "tolerance"), [("D3", 1e-6), ("D4", 1e-4)])  # D4 saturates
def test_the_orbit_is_where_a_long_run_ends_up(divers, name, tolerance):
    (orbit,) = periodic_orbits(divers[name], [divers[name].delay])
    run = simulate(divers[name], 20_000, steps_per_delay=600, initial_error=0.3)
    time = run.time[run.time > 3000]
    late = run.error[run.time > 3000]
    assert orbit.amplitude == pytest.approx(amplitude(late), rel=tolerance)
    assert orbit.period == pytest.approx(period(time, late), rel=tolerance)
    nodes = np.linspace(0, orbit.period, orbit.error.size, endpoint=False)
    assert orbit.at(nodes) == pytest.approx(orbit.error, abs=1e-12)


def test_a_run_closes_on_the_orbit_by_the_leading_multiplier(divers):
    orbit = orbit_at(divers["D1"], 0.5)
    run = simulate(orbit.diver, 24 * orbit.period, steps_per_delay=4000, initial_error=0.2)
    x = run.error
    gains = np.diff(x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])])
    assert orbit.multipliers()[1] == pytest.approx(gains[16] / gains[15], rel=2e-3)


@pytest.mark.parametrize("span", [0.3, 1.0, 4.7])  # in delays
def test_with_constant_coefficients_the_multipliers_are_those_of_the_roots(divers, span):
    zeta, kappa_p, kappa_d, theta = groups = divers["D4"].groups

    def slopes(times):
        return np.outer([1, -2 * zeta, -kappa_p, -kappa_d], np.ones_like(times))

    found = multipliers(slopes, theta, span * theta)
    for root in characteristic_roots(groups, 2):
        assert np.abs(found - np.exp(root * span * theta)).min() < 1e-8


def test_where_there_is_no_orbit_the_reason_is_given(divers):
    with pytest.raises(NotApplicable, match="short of onset"):
        orbit_at(divers["D1"], -0.1)
    with pytest.raises(NotApplicable, match="no quadratic drag"):
        orbit_at(replace(divers["D1"], drag_coefficient=0.0), 0.1)
    with pytest.raises(NotApplicable, match=r"cannot be followed|reaches the surface"):
        orbit_at(divers["D1"], 90)


@pytest.mark.slow
def test_multipliers_under_saturation_are_refined_or_refused(divers):
    (orbit,) = periodic_orbits(divers["D4"], [6])
    assert orbit.multipliers()[0] == pytest.approx(1, abs=0.01)
    (orbit,) = periodic_orbits(divers["D1"], [20])
    with pytest.raises(ResolutionError, match="delay of 20 s are unreliable"):
        orbit.multipliers()
