"""Runs, onsets and margins under users' laws. Quoted values are from separate solvers."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.optimize import brentq

import porpoise
from control_laws import LAWS, act_and_wait, adjustable, papers, pd
from porpoise import NotApplicable, Outcome, critical_delay, escape_margins, simulate
from porpoise.laws.trial import Trial
from porpoise.nonlinear.long_run import FinalState, final_period
from porpoise.nonlinear.solvers import solver_of
from strategies import admissible_divers


@pytest.mark.parametrize(
    ("law", "own", "name", "keys", "start", "at_60", "swing"),
    [
        ("papers", {}, "D3", {}, 1, 0.1415395, 0.384059),
        ("papers", {}, "D4", {}, 1, 0.8805347, 1.849044),
        ("slower_at_depth", {}, "D4", {}, 1, 0.9198357, 1.868943),
        ("slower_at_depth", {}, "D1", {"delay": 4}, 1, 0.1824154, 0.279369),
        ("adaptive_gain", {}, "D3", {}, 1, 0.1518141, 0.359004),
        ("adaptive_gain", {}, "D4", {}, 1, 0.8057190, 1.739753),
        ("predictor", {}, "D3", {}, 1, -0.0048229, 0),
        ("predictor", {"belief": 1.5}, "D3", {}, 1, 0.7729068, 2.406216),
        ("predictor", {}, "D4", {}, 1, -0.1396462, 0),
        ("predictor", {}, "D4", {}, 3, 0.6401238, 1.134978),
        ("act_and_wait", {}, "D3", {}, 1, -0.0126785, 0),
    ],
    ids=str,
)
def test_runs(divers, law, own, name, keys, start, at_60, swing):
    diver = replace(divers[name], **keys)
    law = LAWS[law].using(**own)
    run = simulate(diver, 4000, steps_per_delay=700, initial_error=start, law=law)
    assert np.interp(60, run.time, run.error) == pytest.approx(at_60, abs=1e-6)
    assert np.ptp(run.error[run.time >= 3600]) == pytest.approx(swing, abs=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "name", "onset"),
    [
        ("papers", "D3", 2.626242),
        ("papers", "D4", 0.653692),
        ("slower_at_depth", "D1", 3.356996),
        ("adaptive_gain", "D3", 2.626242),
        *(("predictor", name, 6.326965) for name in ("D1", "D3", "D4")),
        ("act_and_wait", "D3", 7.293079),
    ],
)
def test_onsets(divers, law, name, onset):
    assert critical_delay(divers[name], law=LAWS[law]) == pytest.approx(onset, abs=1e-4)


@pytest.mark.slow
def test_the_onset_of_a_law_that_switches_between_nodes(divers):
    """The diver acts on what they saw while waiting, so one period is a linear map."""
    diver = divers["D3"]
    cycle = 1.4321
    wait = 1.0777
    free = np.array([[0, 1], [diver.rate**2, -diver.linear_drag / diver.effective_mass]])
    gains = np.outer([0, 1], [diver.proportional_gain, diver.derivative_gain])
    acting = np.block([[free, -diver.authority / diver.effective_mass * gains], [0 * free, free]])

    def excess(delay):
        start = np.vstack([expm(free * wait * delay), expm(free * (wait - 1) * delay)])
        return (
            np.abs(np.linalg.eigvals((expm(acting * (cycle - wait) * delay) @ start)[:2])).max() - 1
        )

    law = act_and_wait.using(cycle=cycle, wait=wait)
    found = solver_of(law).onset(diver)
    assert found.delay == pytest.approx(
        brentq(excess, 0.9 * found.delay, 1.1 * found.delay), abs=1e-3
    )
    assert max(map(excess, np.linspace(found.stable_from + 0.2, 0.99 * found.delay))) < 0


def test_the_onset_of_an_integral_term_is_where_its_root_crosses(divers):
    @porpoise.law(states=1, integral_gain=1e-5)
    def pid(t, seen, p):
        return papers(t, seen, p) + p.integral_gain * seen(0).state[0], seen(p.delay).error

    def ratio(omega, d=divers["D1"]):
        s = 1j * omega
        control = d.authority * (d.proportional_gain + d.derivative_gain * s + 1e-5 / s)
        return -control / (d.effective_mass * s**2 + d.linear_drag * s - d.stiffness)

    omega = brentq(lambda omega: abs(ratio(omega)) - 1, 0.1, 1)
    expected = np.angle(ratio(omega)) / omega
    assert critical_delay(divers["D1"], law=pid) == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
def test_the_onset_of_a_random_law_is_a_mean_with_an_error(divers):
    found = solver_of(LAWS["random_delay"]).onset(divers["D1"])
    assert found.error == pytest.approx(0.013 / 4, rel=0.6)
    assert found.delay == pytest.approx(3.437, abs=3 * math.hypot(0.003, 0.013 / 4))


@pytest.mark.slow
def test_a_state_that_is_too_fast_for_the_first_step_gets_a_shorter_one(divers):
    @porpoise.law(states=1, lag=0.02)
    def filtered(t, seen, p):
        return seen(0).state[0], (papers(t, seen, p) - seen(0).state[0]) / p.lag

    assert critical_delay(divers["D1"], law=filtered) == pytest.approx(3.356996 - 0.02, abs=1e-3)
    coarse, fine = (
        simulate(divers["D1"], 30, steps_per_delay=m, initial_error=1, law=filtered)
        for m in (20, 1000)
    )
    assert coarse.error[:300] == pytest.approx(fine.error[:15000:50], abs=1e-5)
    with pytest.raises(porpoise.ResolutionError, match=r"\bstate\b"):
        simulate(divers["D1"], 99, initial_error=1, law=filtered.using(lag=1e-5))
    seemed_settled = FinalState(Outcome.COMPLETED, True, swing=1, error=0, time=99, step=0.01)
    with pytest.raises(porpoise.ResolutionError, match=r"\bstate\b"):
        final_period(divers["D1"], 1, seemed_settled, solver_of(filtered.using(lag=1e-5)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"follows": 0}, "is stable throughout .* from 0.16 to 79.2 s"),
        ({"threshold": 0.1}, "is unstable throughout for small errors, .* 0.0079 to 79.2 s"),
        ({"bias": 1e-5}, "unresolved for delays from 0.16 to 79.2 s: the law moves a diver"),
    ],
)
def test_with_no_onset_the_reason_and_the_delays_are_given(divers, own, words):
    with pytest.raises(NotApplicable, match=words):
        critical_delay(divers["D1"], law=adjustable.using(**own))


@pytest.mark.slow
def test_a_least_stable_delay_is_given_no_more_exactly_than_it_is_known(divers):
    @porpoise.law
    def never_late(t, seen, p):
        return pd(seen, p, 0.5) if p.delay >= 1 else 0.0

    limit = "a limit between 0.954 and 1.09 s"
    with pytest.raises(NotApplicable, match=f"stable only above {limit}"):
        critical_delay(divers["D1"], law=never_late)

    @porpoise.law
    def too_hasty(t, seen, p):
        return papers(t, seen, p) if p.delay >= 1 else 0.0

    assert (
        f"small errors also grow at delays below {limit}" in Trial(divers["D1"], too_hasty).cautions
    )


def test_the_margins_of_act_and_wait(divers):
    margins = escape_margins(divers["D3"], law=act_and_wait)
    assert margins == pytest.approx((-2.9755, 12.8196), abs=1e-3)


EXTENSIONS = st.sampled_from(
    [{}, {"inflate_rate": 3e-4, "vent_rate": 5e-4}, {"polytropic_index": 1.2}]
)


@pytest.mark.slow
@settings(max_examples=12)
@given(admissible_divers(suits=(0, 0.6)), EXTENSIONS, st.floats(-2, 2), st.booleans())
def test_the_papers_law_as_a_plug_in_gives_the_built_in_run(diver, keys, start, disturbed):
    options = {"initial_error": start, "initial_velocity": 0.1}
    if disturbed:
        options |= {"breathing_volume": 3e-4, "breathing_frequency": 0.2, "noise": 1e-4, "seed": 1}
    own, built_in = (simulate(replace(diver, **keys), 60, **options, law=x) for x in (papers, None))
    assert own.outcome is built_in.outcome
    assert own.error == pytest.approx(built_in.error, abs=1e-9)


@pytest.mark.slow
@settings(max_examples=4)
@given(admissible_divers())
def test_the_papers_law_as_a_plug_in_gives_the_built_in_onset_and_margins(diver):
    assert critical_delay(diver, law=papers) == pytest.approx(critical_delay(diver), abs=1e-4)
    assert escape_margins(diver, law=papers) == pytest.approx(escape_margins(diver), abs=1e-3)


def test_a_lag_shorter_than_a_step_and_one_longer_than_the_first_ring(divers):
    distant = replace(divers["D1"], proportional_gain=1e-5, derivative_gain=0)
    options = {"horizon": 45, "initial_error": 0.01}
    own = simulate(replace(distant, delay=0.05), **options, law=adjustable.using(follows=400))
    built_in = simulate(replace(distant, delay=20), **options, steps_per_delay=40_000)
    assert own.error[:90_000] == pytest.approx(built_in.error[:90_000], abs=1e-9)

    short = replace(divers["D4"], delay=0.01)
    exact = simulate(short, 60, steps_per_delay=2, initial_error=1)
    law = adjustable.using(follows=0.01 / 3)
    assert simulate(divers["D4"], 60, initial_error=1, law=law).error[2000] == pytest.approx(
        exact.error[12000], abs=1e-7
    )
    quick = replace(divers["D4"], delay=0.1)
    late = replace(divers["D4"], delay=40)
    assert escape_margins(quick, law=adjustable.using(follows=400)) == escape_margins(late)


def test_the_noise_is_a_unit_path_that_depends_on_the_seed_and_on_nothing_else(divers):
    path, rate = solver_of(LAWS["random_delay"].using(noise_memory=2))._noise(50_000, seed=1)
    assert rate == 20
    assert path.var() == pytest.approx(1, abs=0.03)
    assert np.corrcoef(path[40:], path[:-40])[0, 1] == pytest.approx(1 / math.e, abs=0.02)

    def at_60(horizon, m, seed):
        options = {"steps_per_delay": m, "initial_error": 1, "seed": seed}
        return simulate(divers["D4"], horizon, **options, law=LAWS["random_delay"]).error[20 * m]

    assert at_60(60, 600, 5) == pytest.approx(at_60(900, 1200, 5), abs=1e-5)
    assert abs(at_60(60, 600, 5) - at_60(60, 600, 6)) > 1e-2
