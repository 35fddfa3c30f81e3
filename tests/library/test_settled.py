"""Where a diver ends up, and what "settled" promises. Quoted values are from a separate solver."""

import math
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from control_laws import EXAMPLES
from porpoise import Outcome, period, simulate, simulate_ensemble
from porpoise.kernel.cases import Cases
from porpoise.model import Divers
from porpoise.nonlinear.ensemble import summarize
from porpoise.nonlinear.fate import has_settled
from porpoise.nonlinear.long_run import final_period, final_states
from porpoise.nonlinear.solvers import solver_of
from strategies import admissible_divers

EXAMPLES_FACTOR = int(os.getenv("PORPOISE_ROUNDS", "1"))
BAND = {"dead_band": 0.3}
VALVES = {"inflate_rate": 2e-4, "vent_rate": 4e-4}
EXTENSIONS = st.sampled_from([{}, BAND, VALVES, BAND | VALVES, {"polytropic_index": 1.2}])


def is_final(swing, later):
    """The manual's promise, written apart from the library's own test of it."""
    return np.abs(swing - later) <= np.maximum(1e-3, 0.02 * later)


@pytest.mark.slow
@settings(max_examples=15 * EXAMPLES_FACTOR)
@given(admissible_divers(suits=(0, 0.6)), EXTENSIONS, st.sampled_from([80, 300, 1000]))
def test_a_sweeps_settled_swing_is_that_of_a_far_longer_run(diver, keys, horizon):
    diver = replace(diver, **keys)
    divers = Divers.like(
        diver, proportional_gain=diver.proportional_gain * np.linspace(0.3, 1.5, 32)
    )
    runs = summarize(Cases(divers, horizon, 30, transient=0.5, initial_error=1), 1)
    later = simulate_ensemble(divers, 20_000, steps_per_delay=30, initial_error=1, transient=0.8)
    assert is_final(runs["peak_to_peak"], later.peak_to_peak)[has_settled(diver, runs)].all()


@pytest.mark.slow
@settings(max_examples=30 * EXAMPLES_FACTOR)
@given(admissible_divers(suits=(0, 0.6)), EXTENSIONS, st.sampled_from([None, "adaptive_gain"]))
def test_a_settled_final_state_is_that_of_a_far_longer_run(diver, keys, name):
    diver = replace(diver, **keys)
    law = None if "dead_band" in keys else EXAMPLES.get(name)
    (state,) = final_states(diver, 1, solver_of(law), steps_per_delay=30)
    if state.settled:
        run = simulate(
            diver, max(10_000, 4 * state.time), steps_per_delay=30, initial_error=1, law=law
        )
        time, error = (values[-run.time.size // 4 :] for values in (run.time, run.error))
        assert run.outcome is Outcome.COMPLETED
        assert is_final(state.swing, np.ptp(error))
        if (cycle := final_period(diver, 1, state, solver_of(law))) > 0:
            assert cycle == pytest.approx(period(time, error), rel=0.03)


@pytest.mark.parametrize(
    ("delay", "gain", "keys", "cycle"),
    [
        (3, 1.4e-3, {}, math.nan),
        (6, 2.2e-3, BAND, 159.6),
        (7, 2.8e-3, BAND | VALVES, 117.5),
        (6.25, 1.6e-3, {"dead_band": 0.15}, 251.75),
    ],
)
def test_the_final_period(divers, delay, gain, keys, cycle):
    diver = replace(divers["D1"], delay=delay, proportional_gain=gain, **keys)
    (state,) = final_states(diver, 1, steps_per_delay=50, first_horizon=400)
    assert (state.settled, state.at_rest) == (True, math.isnan(cycle))
    assert final_period(diver, 1, state) == pytest.approx(cycle, rel=2e-3, nan_ok=True)


def test_a_decaying_run_has_not_settled_until_its_whole_swing_is_under_a_millimetre(divers):
    divers = Divers.like(divers["D1"], delay=np.linspace(2, 3.2, 200))
    runs = summarize(Cases(divers, 300, 50, transient=0.5, initial_error=1), 1)
    settled = has_settled(divers, runs)
    assert 0 < settled.sum() < settled.size
    assert (settled == (runs["peak_to_peak"] < 1e-3)).all()


def test_a_record_has_the_period_of_its_long_cycle_or_none(divers):
    diver = replace(divers["D1"], delay=6, proportional_gain=2.2e-3, **BAND)
    run = simulate(diver, 2000, steps_per_delay=50, initial_error=1)

    def between(start, stop):
        inside = (run.time >= start) & (run.time <= stop)
        return period(run.time[inside], run.depth[inside])

    assert math.isnan(between(200, 400))
    found = np.array([between(a, a + n) for a in range(200, 360, 10) for n in range(60, 900, 20)])
    assert found[np.isfinite(found)] == pytest.approx(159.6, rel=0.03)
    assert np.isfinite(found).mean() > 0.4
