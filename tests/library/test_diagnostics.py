import math
from dataclasses import replace

import numpy as np
import ordpy
import pytest
from scipy.signal import lfilter

from porpoise import (
    InputError,
    NotApplicable,
    amplitude,
    autocorrelation,
    complexity_entropy,
    period,
    recovery_rate,
    rightmost_root,
    simulate,
    variance,
)
from porpoise.diagnostics.ordinal import complexity_bounds, tie_share
from porpoise.diagnostics.summaries import after_transient
from synthetic_records import SWINGS_IN_PERIOD, random_record

TIME = np.arange(0, 200, 0.01)


def test_measures_of_a_sine():
    record = 15 + 0.7 * np.sin(2 * np.pi * TIME / 20 + 1)
    assert amplitude(record) == pytest.approx(0.7, rel=1e-5)
    assert period(TIME, record) == pytest.approx(20, abs=0.002)
    assert variance(record) == pytest.approx(0.7**2 / 2, rel=1e-12)


def test_autocorrelation_of_an_autoregressive_process():
    record = lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal(200_000))
    assert autocorrelation(record) == pytest.approx(0.8, abs=0.004)  # three standard errors


def test_recovery_rate_of_a_damped_cosine():
    record = np.exp(-0.05 * TIME) * np.cos(TIME)
    assert recovery_rate(TIME, record, floor=1e-7, transient=0) == pytest.approx(0.05, rel=1e-5)


def test_recovery_from_a_small_push_has_the_rate_of_the_rightmost_root(divers):
    diver = divers["D1"]
    run = simulate(diver, 300, initial_error=1e-4)
    rate = recovery_rate(run.time, run.error, floor=1e-11, transient=1 / 3)
    assert rate == pytest.approx(-diver.rate * rightmost_root(diver.groups).real, rel=1e-4)


def test_a_measure_that_does_not_exist_is_nan():
    assert math.isnan(period(TIME, TIME))
    assert math.isnan(autocorrelation(np.ones(9)))
    assert math.isnan(recovery_rate(TIME, np.exp(-TIME), floor=1e-7, transient=0))


@pytest.mark.parametrize("parts", [2, 3, 4, 5])
def test_a_transient_of_one_part_in_p_starts_at_n_floor_div_p(parts):
    record = np.arange(20_000.0)
    starts = [after_transient(record[:n], 1 / parts)[0] for n in range(1, record.size)]
    assert starts == [n // parts for n in range(1, record.size)]


def test_entropy_of_bandt_and_pompes_example():
    entropy, _ = complexity_entropy([4, 7, 9, 10, 6, 11, 3], dimension=3, lag=1)
    assert entropy == pytest.approx(-(0.8 * math.log(0.4) + 0.2 * math.log(0.2)) / math.log(6))


@pytest.mark.parametrize(("dimension", "lag"), [(3, 1), (6, 1), (7, 3)])
def test_patterns_are_counted_as_ordpy_counts_them(dimension, lag):
    record = np.random.default_rng(0).integers(0, 9, 3000)  # with many ties
    expected = ordpy.complexity_entropy(record, dx=dimension, taux=lag)
    assert complexity_entropy(record, dimension=dimension, lag=lag) == expected


def test_records_lie_between_the_bounding_curves():
    noise = np.random.default_rng(0).standard_normal(TIME.size)
    for level in 1e-3, 1e-2, 1:
        entropy, complexity = complexity_entropy(np.sin(TIME) + level * noise, dimension=5, lag=1)
        least, greatest = complexity_bounds(5, np.array(entropy))
        assert least < complexity < greatest


@pytest.mark.parametrize("dimension", [3, 4, 5, 6])
def test_the_bounding_curves_do_not_cross(dimension):
    least, greatest = complexity_bounds(dimension, np.linspace(0.15, 0.99, 99))
    assert (least < greatest).all()


def test_a_constant_record_has_no_entropy_and_is_all_ties():
    assert complexity_entropy(np.ones(50), dimension=3, lag=1)[0] == 0
    assert tie_share(np.ones(50), dimension=3, lag=1) == 1
    assert tie_share([1, 2, 1, 3, 4, 5], dimension=3, lag=1) == 0.25
    assert tie_share([1, 2, 1, 3, 4, 5], dimension=2, lag=3) == 0


def test_unusable_records_are_refused():
    with pytest.raises(NotApplicable, match="5 samples"):
        complexity_entropy(np.arange(5), dimension=6, lag=1)
    with pytest.raises(InputError, match="finite"):
        complexity_entropy([1, 2, math.nan, 3], dimension=3, lag=1)


@pytest.mark.parametrize("depth_step", [1e-9, 0.1])
@pytest.mark.parametrize("horizon", [200, 2600])
def test_the_period_through_sensor_noise(divers, horizon, depth_step):
    run = simulate(divers["D3"], horizon, steps_per_delay=70, initial_error=1).sampled(0.25)
    noisy = run.depth + 0.02 * np.random.default_rng(0).standard_normal(run.depth.size)
    logged = depth_step * np.round(noisy / depth_step)
    assert period(run.time, logged) == pytest.approx(31.5, rel=0.01)


def test_the_period_of_a_small_cycle_under_kicks(divers):
    run = simulate(replace(divers["D1"], delay=3.6), 3000, initial_error=0.5, noise=6e-4, seed=3)
    assert period(run.time, run.depth) == pytest.approx(29.4, rel=0.01)


@pytest.mark.parametrize(
    "record",
    [np.exp(-TIME / 9) * np.cos(TIME / 2), np.sign(np.sin(TIME))],
    ids=["decay", "square"],
)
def test_a_clean_record_has_the_mean_time_between_its_crossings(record):
    crossings = TIME[:-1][np.diff(np.sign(record - record.mean())) > 0]
    assert period(TIME, record) == np.diff(crossings).mean()


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (np.sin(TIME / 3) + 0.8 * np.sin(5 * TIME / 3), 6 * np.pi),
        (np.sin(TIME) + 0.3 * np.sin(TIME / 2 + 1), 4 * np.pi),
        (np.sin(TIME) + 0.01 * np.sin(TIME / 2 + 1), 2 * np.pi),
        (np.where(TIME % 20 < 10, 1, 0.55) * np.sin(np.pi * TIME / 5), 20),
        (np.where(TIME % 20 < 10, 1, 0.65) * np.sin(np.pi * TIME / 5), 10),
        (np.sin(TIME) + TIME / 30, 2 * np.pi),
        (np.where(TIME % 20 < 1, 1, 0), 20),
    ],
    ids=["ripples", "doubled", "barely doubled", "unlike", "alike", "drifting", "pulses"],
)
def test_the_period_is_the_least_shift_after_which_the_record_repeats(record, expected):
    assert period(TIME, record) == pytest.approx(expected, rel=3e-3)


def test_two_tones_nearly_repeat_between_one_slow_swing_and_five_fast_ones():
    found = period(TIME, np.sin(TIME / 3) + 0.8 * np.sin(1.7 * TIME))
    assert 5 * 2 * np.pi / 1.7 < found < 6 * np.pi


def test_a_chirp_never_repeats():
    assert math.isnan(period(TIME, np.sin(TIME**2 / 400)))  # its swings shrink from 46 to 7 s


@pytest.mark.parametrize("kind", SWINGS_IN_PERIOD, ids=lambda kind: kind.__name__)
def test_random_records_have_the_period_that_they_were_made_with(kind):
    for seed in range(40):
        time, record, true = random_record(kind, seed)
        assert period(time, record) == pytest.approx(true, rel=0.03, nan_ok=True), seed


@pytest.mark.parametrize("samples_per_swing", [2.6, 3.3, 4.5, 7.1])
def test_a_coarsely_sampled_swing_is_not_taken_for_a_longer_pattern(samples_per_swing):
    time = np.arange(200.0)
    record = np.sin(2 * np.pi * time / samples_per_swing)
    assert period(time, record) == pytest.approx(samples_per_swing, rel=0.01)


def test_a_large_push_does_not_hide_the_small_cycle_that_follows(divers):
    run = simulate(divers["D3"], 900, initial_error=4)
    assert period(run.time, run.depth) == pytest.approx(31.5, rel=0.03)


@pytest.mark.parametrize("size", range(12))
def test_a_few_values_have_no_period_or_that_of_their_zigzag(size):
    found = period(np.arange(size), np.arange(size) % 2)
    assert math.isnan(found) or found == pytest.approx(2, rel=0.05)
    assert math.isnan(period(np.zeros(size), np.arange(size) % 2))


@pytest.mark.parametrize("steps", [30, 50, 100])
def test_a_cycle_whose_ripples_graze_its_mean(divers, steps):
    diver = replace(divers["D1"], dead_band=0.15, delay=6.25)
    run = simulate(diver, 12_000, steps_per_delay=steps, initial_error=1)
    late = run.time >= 6000
    assert period(run.time[late], run.error[late]) == pytest.approx(251.75, rel=1e-3)


def test_noise_alone_has_no_period():
    noise = np.random.default_rng(0).standard_normal((200, 2000))
    for records in noise, noise.cumsum(axis=1), 0.1 * noise + np.linspace(0, 5, 2000):
        assert np.isfinite([period(TIME[:2000], record) for record in records]).mean() <= 0.02


def test_recovery_to_a_state_of_rest_away_from_zero(divers):
    vague = replace(divers["D1"], dead_band=0.3)
    run = simulate(vague, 900, initial_error=1.5)
    predicted = -vague.rate * rightmost_root(vague.groups).real
    for record in run.error, run.depth:
        rate = recovery_rate(run.time, record, floor=1e-7, transient=1 / 3)
        assert rate == pytest.approx(predicted, rel=0.01)


def test_the_peaks_of_noise_give_no_recovery_rate():
    record = np.exp(-0.05 * TIME) * np.cos(TIME)
    noisy = record + 0.02 * np.random.default_rng(0).standard_normal(TIME.size)
    assert math.isnan(recovery_rate(TIME, noisy, floor=1e-7, transient=0))


@pytest.mark.parametrize("ripple", [np.abs(np.cos(TIME)), 1 + 0.2 * np.cos(TIME)])
def test_a_decay_need_not_change_sign(ripple):
    rate = recovery_rate(TIME, np.exp(-0.05 * TIME) * ripple, floor=1e-7, transient=0)
    assert rate == pytest.approx(0.05, rel=1e-4)
