import numpy as np

from porpoise.kernel.elementary import power, sine_of_turns

RANDOM = np.random.default_rng(0).uniform(size=(2, 100_000))


def test_the_power_is_right_to_rounding():
    base = np.exp(16 * RANDOM[0] - 8)
    exponent = RANDOM[1]
    np.testing.assert_allclose(power(base, exponent), base**exponent, rtol=2e-15)
    assert (power(base, 0.0) == 1).all()
    assert (power(1.0, exponent) == 1).all()


def test_the_sine_is_right_to_rounding_however_late():
    part = np.round((RANDOM[0] - 0.5) * 2**30) / 2**30
    for turns in 0, -3, 1_000_000:
        np.testing.assert_allclose(
            sine_of_turns(turns + part), np.sin(2 * np.pi * part), atol=1e-15
        )
