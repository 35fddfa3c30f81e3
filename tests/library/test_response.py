import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from porpoise import NotApplicable, critical_delay, frequency_response, simulate
from porpoise.linear.noise import autocovariance
from porpoise.linear.response import resonance
from strategies import admissible_divers


@pytest.mark.parametrize("hertz", [0.005, 0.035, 0.25])
def test_a_faint_breath_has_the_linear_size_and_phase(divers, hertz):
    run = simulate(divers["D1"], 600, breathing_volume=1e-10, breathing_frequency=hertz)
    gain = frequency_response(divers["D1"], hertz)
    steady = (gain * np.exp(2j * math.pi * hertz * run.time)).imag
    assert np.abs(run.error / 1e-10 - steady)[run.time > 400].max() < 1e-5 * abs(gain)


@given(admissible_divers())
def test_no_frequency_gets_more_response_than_the_resonance(diver):
    diver = replace(diver, delay=0.9 * critical_delay(diver))
    gains = np.abs(frequency_response(diver, np.linspace(0, 0.5, 5001)))
    try:
        peak = resonance(diver)
    except NotApplicable:
        peak = 0
    assert abs(frequency_response(diver, peak)) >= gains.max() * (1 - 1e-12)


def test_with_next_to_no_delay_the_variance_is_that_of_a_damped_spring(divers):
    diver = replace(divers["D1"], delay=1e-7)
    zeta, kappa_p, kappa_d, _ = diver.groups
    damping = 2 * zeta + kappa_d
    spring = kappa_p - 1
    expected = (1 / damping + damping / spring) / (2 * diver.rate)
    assert autocovariance(diver, 0) == pytest.approx(expected, rel=1e-6)


def test_a_long_noisy_run_has_the_exact_autocovariance(divers):
    run = simulate(divers["D1"], 200_000, steps_per_delay=40, noise=1e-7, seed=0)
    x = run.error / 1e-7 * math.sqrt(run.step)
    exact = autocovariance(divers["D1"], 0)
    for steps in 0, 100, 280:
        measured = np.mean(x[steps:] * x[: x.size - steps])
        expected = autocovariance(divers["D1"], steps * run.step)
        assert measured == pytest.approx(expected, abs=0.03 * exact)  # 3 standard errors


def test_an_unstable_diver_has_no_steady_response(divers):
    with pytest.raises(NotApplicable, match="does not hover"):
        frequency_response(divers["D4"], 0.1)
