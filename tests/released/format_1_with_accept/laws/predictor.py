"""A diver who acts on an estimate of the present, from a linear model of their own motion.

The two states are the estimated error and velocity. They are corrected by how far what the diver
sees differs from what they estimated for that moment.
"""

import porpoise


# `correction` is in 1/s. `belief` is the delay that the diver assumes, over the true one.
@porpoise.law(states=2, correction=0.2, belief=1.0)
def predictor(t, seen, p):
    error, velocity = seen(0).state
    then, estimated = seen(p.delay), seen(p.belief * p.delay).state
    wanted = p.proportional_gain * error + p.derivative_gain * velocity
    gas = min(max(wanted, -p.neutral_gas), p.compensator_capacity - p.neutral_gas)
    force = p.stiffness * error - p.linear_drag * velocity - p.authority * gas
    return (
        gas,
        velocity + p.correction * (then.error - estimated[0]),
        force / p.effective_mass + p.correction * (then.velocity - estimated[1]),
    )
