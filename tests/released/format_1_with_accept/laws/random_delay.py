"""The paper's law, with a log-normal delay whose mean is the diver's own."""

import math

import porpoise


@porpoise.law(spread=0.3, noise_memory=1.0)  # of the delay's logarithm, and in s
def random_delay(t, seen, p):
    then = seen(p.delay * math.exp(p.spread * seen(0).noise - p.spread**2 / 2))
    return p.proportional_gain * then.error + p.derivative_gain * then.velocity
