import math
import tracemalloc
from dataclasses import astuple, replace

import numpy as np
import pytest

from porpoise import InputError, Outcome, simulate, simulate_ensemble
from porpoise.nonlinear import ensemble


@pytest.fixture(scope="module")
def mixed(divers):
    """Runs that differ in every way and end in every way, enough to fill vectors and spill over."""
    rng = np.random.default_rng(1)
    count = 203
    extras = [{}, {}, {"dead_band": 0.2}, {"vent_rate": 3e-4}, {"polytropic_index": 1.1}]
    team = [
        replace(divers[name], delay=rng.uniform(1, 4), **rng.choice(extras))
        for name in rng.choice(list(divers), count)
    ]
    return np.array(team), {
        "initial_error": rng.uniform(-17, 17, count),
        "initial_velocity": rng.uniform(-0.5, 0.5, count),
        "breathing_volume": np.where(np.arange(count) < 70, rng.uniform(0, 1e-3, count), 0),
        "breathing_frequency": rng.uniform(0.01, 0.3, count),
    }


SHARED = {"horizon": 70, "steps_per_delay": 20, "max_depth": 44}


def test_an_ensemble_equals_its_single_runs_bit_for_bit(mixed):
    team, conditions = mixed
    runs = simulate_ensemble(team, **SHARED, **conditions, transient=0.7)
    assert set(runs.outcome) == set(Outcome)
    for index, diver in enumerate(team):
        one = simulate(diver, **SHARED, **{key: conditions[key][index] for key in conditions})
        late = np.ptp(one.error[int(0.7 * one.error.size) :])
        swing = late if one.outcome is Outcome.COMPLETED else math.nan
        expected = one.outcome, one.time[-1], one.error[-1], swing, max(0, -one.velocity.min())
        np.testing.assert_equal([part[index] for part in astuple(runs)], expected)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_result_does_not_depend_on_lane_batch_or_thread(mixed, threads, monkeypatch):
    team, conditions = mixed
    before = astuple(simulate_ensemble(team, **SHARED, **conditions, threads=1))
    monkeypatch.setattr(ensemble, "BATCH_STEPS", 1)
    order = np.random.default_rng(threads).permutation(team.size)
    shuffled = {key: values[order] for key, values in conditions.items()}
    after = astuple(simulate_ensemble(team[order], **SHARED, **shuffled, threads=threads))
    np.testing.assert_equal(after, [part[order] for part in before])


def test_divers_and_starts_broadcast(divers):
    team = list(divers.values())
    errors = np.array([[-12.0], [0.5], [3.0]])
    runs = simulate_ensemble(team, 70, initial_error=errors)
    expected = [[simulate(d, 70, initial_error=x).error[-1] for d in team] for (x,) in errors]
    np.testing.assert_equal(runs.final_error, expected)
    assert simulate_ensemble([], 70).outcome.shape == (0,)


@pytest.mark.parametrize(("within", "end"), [(False, 10.5), (True, 10.0)])
def test_the_horizon_is_rounded_to_whole_steps(divers, within, end):
    runs = simulate_ensemble(divers["D1"], 10.2, steps_per_delay=4, within_horizon=within)
    assert runs.end_time == end


def test_memory_goes_to_the_summary_and_not_to_parameters_or_records(divers):
    axis = np.linspace(-1, 1, 700)
    simulate_ensemble(divers["D1"], 1)
    tracemalloc.start()
    simulate_ensemble(
        divers["D1"], 1, initial_error=axis, initial_velocity=axis[:, None], threads=1
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 64 * axis.size**2


@pytest.mark.parametrize("threads", [0, 1.5])
def test_a_bad_number_of_threads_is_named(divers, threads):
    with pytest.raises(InputError, match="threads is"):
        simulate_ensemble(divers["D1"], 1, threads=threads)
