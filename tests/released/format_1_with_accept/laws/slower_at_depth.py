"""The paper's law, with a delay that grows by a tenth for each metre too deep."""

import math

import porpoise


@porpoise.law(slope=0.1)  # 1/m
def slower_at_depth(t, seen, p):
    then = seen(p.delay * math.exp(p.slope * seen(0).error))
    return p.proportional_gain * then.error + p.derivative_gain * then.velocity
