import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import solve_ivp

from porpoise import (
    InputError,
    Outcome,
    ResolutionError,
    critical_delay,
    drift,
    rightmost_root,
    simulate,
    simulate_ensemble,
)
from strategies import admissible_divers


def measured_orders(diver, horizon, **start):
    def nodes(m):
        return simulate(diver, horizon, steps_per_delay=m, **start).error[:: m // 10]

    finest = nodes(2560)
    errors = [np.abs(nodes(m) - finest).max() for m in (10, 20, 40, 80)]
    return -np.diff(np.log2(errors))


def test_fourth_order(divers):
    assert measured_orders(divers["D1"], 40, initial_error=1.5) == pytest.approx(4, abs=0.1)


def test_fourth_order_from_a_moving_start_under_breathing(divers):
    smooth = replace(divers["D1"], drag_coefficient=0.0)  # |v| v is not smooth at v = 0
    start = {"initial_error": 0.3, "breathing_volume": 5e-4, "breathing_frequency": 0.1}
    orders = measured_orders(smooth, 40, **start, initial_velocity=0.1)
    assert orders == pytest.approx(4, abs=0.1)


@given(admissible_divers())
def test_a_neutral_diver_stays_at_rest(diver):
    assert not simulate(diver, 10).error.any()


@given(admissible_divers())
def test_a_small_error_dies_or_grows_on_either_side_of_the_critical_delay(diver):
    for ratio in 0.8, 1.2:
        slowed = replace(diver, delay=ratio * critical_delay(diver))
        rate = rightmost_root(slowed.groups).real * diver.rate
        run = simulate(slowed, 8 / abs(rate), steps_per_delay=40, initial_error=1e-9)
        late = np.abs(run.error[-run.error.size // 4 :]).max()
        assert (late < 1e-9) == (ratio < 1)


def test_the_open_loop_agrees_with_scipy(divers):
    def flow(_, state):
        error, velocity = state
        lift = 40 * (101325 + 10055.25 * 15) / (101325 + 10055.25 * (15 + error))
        return velocity, (40 - lift - 12 * velocity - 157.85 * abs(velocity) * velocity) / 100

    run = drift(divers["D1"], 40, initial_error=-2)
    exact = solve_ivp(flow, (0, 41), [-2, 0], t_eval=run.time, rtol=1e-12, atol=1e-12).y[0]
    assert run.error == pytest.approx(exact, abs=1e-9)


def test_a_run_ends_with_a_named_outcome_and_keeps_its_last_node(divers):
    diver = divers["D1"]
    assert simulate(diver, 90, initial_error=-9).outcome is Outcome.COMPLETED
    up = simulate(diver, 90, initial_error=-12, initial_velocity=-0.7)
    assert up.outcome is Outcome.SURFACED
    assert up.depth[-1] <= 0 < up.depth[-2]
    down = simulate(diver, 900, initial_error=42, max_depth=60)
    assert down.outcome is Outcome.SANK
    assert down.depth[-2] <= 60 < down.depth[-1]
    ashore = simulate(diver, 90, initial_error=-16)
    assert (ashore.outcome, ashore.depth.tolist()) == (Outcome.SURFACED, [-1])


@given(admissible_divers())
def test_at_rest_beyond_an_escape_error_there_is_no_recovery(diver):
    shallow, deep = diver.escape_errors
    starts = np.array([shallow - 0.01, deep + 0.01])
    runs = simulate_ensemble(diver, 60, initial_error=starts)
    assert (np.abs(runs.final_error) >= np.abs(starts)).all()


def test_sampling_takes_the_nearest_whole_number_of_steps(divers):
    run = simulate(divers["D1"], 10, steps_per_delay=60, initial_error=1)
    np.testing.assert_equal(run.sampled(0.25).error, run.error[::8])
    assert run.sampled(0.25).time == pytest.approx(run.time[::8])
    np.testing.assert_equal(run.sampled(1e-3).error, run.error)


def test_noise_is_a_seeded_kick_to_the_depth_after_each_step(divers):
    run = simulate(divers["D1"], 1, noise=1e-3, seed=3)
    kicks = 1e-3 * np.random.default_rng(3).standard_normal(50)
    assert np.diff(run.error) == pytest.approx(kicks, abs=2e-6)  # in 1 s it has barely moved


@pytest.mark.parametrize("solve", [simulate, simulate_ensemble])
def test_a_blow_up_names_the_step_and_does_not_pass_for_an_escape(divers, solve):
    with pytest.raises(ResolutionError, match="step of 2 s"):
        solve(divers["D1"], 100, steps_per_delay=1, initial_velocity=1.2, max_depth=36)


@pytest.mark.parametrize("solve", [simulate, simulate_ensemble])
@pytest.mark.parametrize(
    "bad",
    [
        {"horizon": 0},
        {"horizon": 1e12},
        {"steps_per_delay": 0},
        {"steps_per_delay": 2.5},
        {"initial_error": math.nan},
        {"breathing_frequency": math.inf},
        {"min_depth": -11},
    ],
)
def test_a_bad_argument_is_named(divers, solve, bad):
    with pytest.raises(InputError, match=f"{next(iter(bad))} is"):
        solve(divers["D1"], **{"horizon": 10} | bad)
