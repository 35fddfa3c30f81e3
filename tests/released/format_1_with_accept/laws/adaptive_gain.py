"""The paper's law, for a diver who learns from large errors to damp harder, and slowly forgets."""

import porpoise


@porpoise.law(states=1, learn=0.05, forget=0.01)  # 1/(m2 s) and 1/s
def adaptive_gain(t, seen, p):
    then, extra = seen(p.delay), seen(0).state[0]
    gas = p.proportional_gain * then.error + p.derivative_gain * (1 + extra) * then.velocity
    return gas, p.learn * then.error**2 - p.forget * extra
