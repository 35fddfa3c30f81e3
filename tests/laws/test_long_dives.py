"""Laws with neutral modes, slow changes or a relay. Quoted values are from separate solvers."""

import math
from dataclasses import replace

import numpy as np
import pytest

import porpoise
from control_laws import EXAMPLES, UNUSUAL, papers, pd
from porpoise import NotApplicable, critical_delay, escape_margins
from porpoise.laws.trial import Trial
from porpoise.nonlinear.long_run import final_period, final_states
from porpoise.nonlinear.solvers import solver_of

slow = pytest.mark.slow


@porpoise.law(start=3600, stop=1e9, share=0.0)
def lapse(t, seen, p):
    return (p.share if p.start < t < p.stop else 1) * papers(t, seen, p)


@pytest.mark.parametrize(
    ("law", "name", "onset"),
    [
        ("no_depth_gauge", "D1", 3.3570),
        ("moving_average", "D1", 3.4035),
        pytest.param("no_depth_gauge", "D4", 0.6537, marks=slow),
        pytest.param("moving_average", "D4", 0.6556, marks=slow),
    ],
)
def test_a_neutral_mode_is_no_growth(divers, law, name, onset):
    assert critical_delay(divers[name], law=UNUSUAL[law]) == pytest.approx(onset, abs=1e-4)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("cold", "at the start it is near 2.*, but after 14,400 s it is near 1.68 s"),
        pytest.param("slow_rhythm", "depends on when it is measured", marks=slow),
        pytest.param("fatigue", "after 14,400 s the diver is unstable throughout", marks=slow),
        pytest.param("fading_attention", "14,400 s the diver is unstable throughout", marks=slow),
        pytest.param("relay", "no onset: the diver is unstable throughout", marks=slow),
    ],
)
def test_an_onset_is_withheld_with_what_was_found(divers, law, words):
    with pytest.raises(NotApplicable, match=words):
        critical_delay(divers["D1"], law=UNUSUAL[law])


@slow
@pytest.mark.parametrize("power", [0, 0.5])
def test_a_cycle_that_is_tiny_at_short_delays_is_no_onset(divers, power):
    @porpoise.law
    def sharp(t, seen, p):
        gas = pd(seen, p, p.delay)
        return gas + 1e-6 * np.sign(gas) * abs(gas / 1e-9) ** power

    with pytest.raises(NotApplicable, match="no onset: the diver is unstable throughout"):
        critical_delay(divers["D1"], law=sharp)


@slow
def test_a_gain_that_just_cancels_the_instability_has_the_onset_where_the_boundary_ends(divers):
    diver = divers["D1"]
    diver = replace(diver, proportional_gain=diver.stiffness / diver.authority)
    assert critical_delay(diver, law=papers) == pytest.approx(1.781949 / diver.rate, abs=1e-3)


@slow
@pytest.mark.parametrize("own", [{}, {"start": 7000, "stop": 7600}, {"share": 1.1}], ids=str)
def test_a_law_that_changes_at_a_stroke_has_no_single_onset(divers, own):
    with pytest.raises(NotApplicable):
        critical_delay(divers["D1"], law=lapse.using(**own))


@slow
@pytest.mark.parametrize(
    ("linear_drag", "words"),
    [
        (3.0, r"unresolved: runs over the first [\d,]+ s put it near 0\.1[1-3]\d s, but it is not"),
        (3.6, r"after 14,400 s the diver is unstable throughout .*, at delays from 0\.16 to"),
    ],
)
def test_a_late_onset_below_the_delays_tried_is_not_denied(divers, linear_drag, words):
    """After an hour the onsets fall from 0.143 and 0.172 s to 0.110 and 0.132 s.

    Scans with a late kick begin at 0.16 s.
    """
    diver = replace(divers["D4"], linear_drag=linear_drag, derivative_gain=0)
    with pytest.raises(NotApplicable, match=words):
        critical_delay(diver, law=lapse.using(share=1.3))


@slow
@pytest.mark.parametrize("period", [300, 600])
def test_a_rhythm_that_a_run_spans_many_times_has_the_onset_of_whole_periods(divers, period):
    found = critical_delay(divers["D1"], law=UNUSUAL["slow_rhythm"].using(period=period))
    assert found == pytest.approx(3.3645, abs=1e-3)


@porpoise.law(late_leak=0.0)
def pulsed_valve(t, seen, p):
    leak = p.late_leak if t > 13_000 else 0
    return leak + (2 * papers(t, seen, p) if t % 0.1 < 0.05 else 0)


@slow
def test_a_law_that_switches_once_in_a_step_is_not_taken_to_change_during_a_dive(divers):
    assert critical_delay(divers["D1"], law=pulsed_valve) == pytest.approx(3.361, abs=1e-3)


@slow
def test_such_a_law_is_still_blamed_if_it_does_change(divers):
    with pytest.raises(NotApplicable, match=r"3\.36 s.* 14,400 s .*moves"):
        critical_delay(divers["D1"], law=pulsed_valve.using(late_leak=1e-5))


@slow
def test_a_random_law_that_slows_down_has_no_single_onset(divers):
    @porpoise.law
    def jittery(t, seen, p):
        return pd(seen, p, p.delay * (2 - math.exp(-t / 7200)) * math.exp(0.1 * seen(0).noise))

    with pytest.raises(NotApplicable, match="depends on when it is measured"):
        critical_delay(divers["D1"], law=jittery)


@slow
@pytest.mark.parametrize(
    "law", [UNUSUAL["fatigue"], lapse, lapse.using(start=13_000)], ids=["fatigue", "1 h", "late"]
)
def test_a_diver_who_lets_go_is_lost_though_their_error_had_rounded_to_zero(divers, law):
    (state,) = final_states(divers["D1"], 1, solver_of(law))
    assert math.isnan(state.swing)
    assert state.time < 14_400
    assert escape_margins(divers["D1"], law=law) == (0, 0)


@slow
def test_a_short_lapse_costs_no_margin_and_no_rest(divers):
    diver = replace(divers["D1"], target_depth=5.2)
    law = lapse.using(stop=3620)
    assert next(final_states(diver, 0.05, solver_of(law))).at_rest
    assert escape_margins(diver, law=law) == pytest.approx(escape_margins(diver), abs=1e-3)


def test_a_cold_diver_ends_in_a_cycle(divers):
    solver = solver_of(UNUSUAL["cold"])
    (state,) = final_states(divers["D1"], 1, solver)
    assert (state.settled, round(state.swing, 3)) == (True, 0.279)
    assert final_period(divers["D1"], 1, state, solver) == pytest.approx(30.08, abs=0.01)


@slow
def test_fading_attention_gives_bursts_and_no_period(divers):
    trial = Trial(divers["D1"], UNUSUAL["fading_attention"])
    assert "bursts of about 0.2 m" in trial.cautions[1]
    assert math.isnan(trial.values["period"] + trial.values["critical_delay"])


@slow
def test_a_relay_has_no_onset_but_a_swing_and_margins(divers):
    trial = Trial(divers["D1"], UNUSUAL["relay"])
    assert "no onset" in trial.cautions[0]
    names = "peak_to_peak", "shallow_margin", "deep_margin"
    assert [trial.values[name] for name in names] == pytest.approx([0.168, -2.533, 2.533], abs=1e-3)


def test_a_dive_that_would_take_too_many_steps_gets_no_verdict(divers):
    with pytest.raises(NotApplicable, match=r"14,400 s .*steps"):
        next(
            final_states(
                divers["D1"], 1, solver_of(EXAMPLES["random_delay"].using(noise_memory=1e-3))
            )
        )
