"""Valves, the dead band and polytropic gas. Quoted values are from a separate calculation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from porpoise import (
    InputError,
    Outcome,
    critical_delay,
    drift,
    escape_boundary,
    periodic_orbits,
    recovery_rate,
    rightmost_root,
    simulate,
    simulate_ensemble,
)
from porpoise.nonlinear.averaging import amplitude_slope
from strategies import admissible_divers

pytestmark = pytest.mark.slow


def with_valves(diver, rate):
    return replace(diver, inflate_rate=rate, vent_rate=rate)


def test_slow_valves_lose_a_linearly_stable_diver(divers):
    slow = with_valves(divers["D1"], 1e-4)
    assert slow.groups == divers["D1"].groups
    assert abs(simulate(slow, 600, initial_error=0.5).error[-1]) < 1e-6
    lost = simulate(slow, 600, initial_error=1.5)
    assert lost.outcome is Outcome.SURFACED
    assert lost.time[-1] == pytest.approx(200, abs=5)
    faster = with_valves(divers["D1"], 2e-4)
    assert abs(simulate(faster, 600, initial_error=3).error[-1]) < 1e-6


def test_valves_widen_the_novices_cycle(divers):
    runs = simulate_ensemble(with_valves(divers["D4"], 5e-4), 2000, initial_error=0.5)
    assert runs.peak_to_peak == pytest.approx(6.446, abs=5e-4)


@pytest.mark.parametrize(("key", "way"), [("inflate_rate", 1), ("vent_rate", -1)])
def test_the_gas_starts_neutral_and_each_valve_limits_its_own_way(divers, key, way):
    slow = replace(divers["D1"], linear_drag=0.0, drag_coefficient=0.0, **{key: 1e-4})
    held = simulate(slow, 0.2, initial_error=way * 1.0)
    free = drift(slow, 0.2, step=held.step, initial_error=way * 1.0)
    lift = way * 1e-4 * held.time * 101325 / (slow.target_head + way)
    assert held.velocity - free.velocity == pytest.approx(-lift * held.time / 2 / 100, rel=1e-3)
    other = simulate(slow, 2, initial_error=-way * 1.0).error
    unlimited = replace(slow, **{key: np.inf})
    np.testing.assert_array_equal(other, simulate(unlimited, 2, initial_error=-way * 1.0).error)


def test_with_a_dead_band_the_diver_rests_beyond_it(divers):
    vague = replace(divers["D1"], dead_band=0.3)
    assert simulate(vague, 900, initial_error=1.5).error[-1] == pytest.approx(0.398264, abs=5e-7)
    kappa_p = divers["D1"].groups.kappa_p
    rest = 0.3 * kappa_p / (kappa_p - 1)
    assert vague.rest_errors == pytest.approx((-rest, rest), rel=1e-12)


@given(admissible_divers(), st.floats(0.05, 1), st.floats(1, 5 / 3))
def test_the_states_of_rest_are_at_rest(diver, band, index):
    diver = replace(diver, dead_band=band, polytropic_index=index)
    assume(diver.neutral_gas > 0 and np.isfinite(diver.rest_errors).any())
    for rest in filter(np.isfinite, diver.rest_errors):
        assert simulate(diver, 5, initial_error=rest).error == pytest.approx(rest, abs=1e-11)


def test_a_band_too_wide_to_rest_outside_leaves_the_diver_divergent(divers):
    lopsided = replace(divers["D1"], dead_band=0.3, compensator_capacity=0.004)
    assert lopsided.rest_error == pytest.approx(-0.398264)
    blind = replace(divers["D1"], dead_band=50.0)
    assert (blind.rest_error, blind.groups.kappa_p) == (0, 0)


@pytest.mark.parametrize(("index", "delay"), [(1.2, 3.057337), (1.4, 2.867018)])
def test_warming_gas_shortens_the_critical_delay(divers, index, delay):
    warm = replace(divers["D1"], polytropic_index=index, polytropic_reference="surface")
    assert critical_delay(warm) == pytest.approx(delay, abs=5e-7)


@pytest.mark.parametrize(
    "keys",
    [
        {"dead_band": 2.0},
        {"polytropic_index": 1.4},
        {"polytropic_index": 1.4, "polytropic_reference": "surface"},
        {"dead_band": 1.0, "polytropic_index": 1.2},
    ],
    ids=str,
)
def test_the_closed_forms_are_adapted(divers, keys):
    diver = replace(divers["D1"], **keys)
    run = simulate(diver, 400, initial_error=diver.rest_error + 1e-4)
    rate = recovery_rate(run.time, run.error - diver.rest_error, floor=1e-10, transient=1 / 3)
    assert rate == pytest.approx(-diver.rate * rightmost_root(diver.groups).real, rel=5e-4)

    (orbit,) = periodic_orbits(diver, [critical_delay(diver) + 1e-3])
    assert orbit.amplitude / 1e-3 == pytest.approx(amplitude_slope(diver), rel=1e-4)

    for edge in diver.escape_errors[0], escape_boundary(diver, -0.5, "shallow"):
        velocity = 0 if edge == diver.escape_errors[0] else -0.5
        starts = edge + np.array([-1e-4, 1e-4])
        runs = simulate_ensemble(diver, 900, initial_error=starts, initial_velocity=velocity)
        assert runs.outcome.tolist() == [Outcome.SURFACED, Outcome.COMPLETED]


# The orders in docs/extensions.md.
@pytest.mark.parametrize(
    ("name", "keys", "order"),
    [
        ("D1", {"dead_band": 0.3}, 1.9),
        ("D1", {"inflate_rate": 5e-4, "vent_rate": 5e-4}, 1.9),
        ("D4", {"inflate_rate": 5e-4, "vent_rate": 5e-4}, 2.0),  # the gas turns, and empties
        ("D4", {"inflate_rate": 5e-4, "vent_rate": 5e-4, "dead_band": 0.3}, 0.8),
        ("D1", {"polytropic_index": 1.4}, 3.6),
        ("D1", {}, 3.6),
        ("D1", {"polytropic_index": 1.4, "drag_coefficient": 0.0, "suit_gas": 0.0}, 4.0),
    ],
)
def test_order_of_convergence(divers, name, keys, order):
    diver = replace(divers[name], **keys)
    coarse = np.array([10, 20, 40, 80, 160])
    nodes = int(10 * 40 / diver.delay) + 1

    def records(m):
        starts = np.linspace(1, 2, 32)
        runs = (simulate(diver, 40, steps_per_delay=m, initial_error=x) for x in starts)
        return np.array([run.error[:: m // 10][:nodes] for run in runs])

    exact = records(2560)
    errors = [np.linalg.norm(np.abs(records(m) - exact).max(axis=1)) for m in coarse]
    assert -np.polyfit(np.log(coarse), np.log(errors), 1)[0] == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(
    "bad",
    [
        {"inflate_rate": 0},
        {"vent_rate": np.nan},
        {"dead_band": -1},
        {"polytropic_index": 0.9},
        {"polytropic_reference": "sea"},
    ],
    ids=str,
)
def test_a_bad_value_is_named(divers, bad):
    with pytest.raises(InputError, match=f"{next(iter(bad))} is"):
        replace(divers["D1"], **bad)


@pytest.mark.parametrize(("index", "delay"), [(1.2, 3.350715), (1.4, 3.346257)])
def test_gas_at_the_waters_temperature_at_the_target(divers, index, delay):
    plain = divers["D1"]
    warm = replace(plain, polytropic_index=index, polytropic_reference="target")
    assert (warm.authority, warm.neutral_gas) == (plain.authority, plain.neutral_gas)
    assert warm.stiffness == pytest.approx(plain.stiffness / index)
    assert critical_delay(warm) == pytest.approx(delay, abs=5e-7)
