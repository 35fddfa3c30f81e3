"""The example laws, and a few more that several tests and the benchmark share."""

import math
import runpy

import numpy as np

import porpoise
from project import ROOT

EXAMPLES = {
    path.stem: runpy.run_path(str(path))[path.stem] for path in ROOT.glob("config/laws/*.py")
}


@porpoise.law
def papers(t, seen, p):
    then = seen(p.delay)
    return p.proportional_gain * then.error + p.derivative_gain * then.velocity


@porpoise.law(cycle=1.5, wait=1.0)
def act_and_wait(t, seen, p):
    return 0 if t % (p.cycle * p.delay) < p.wait * p.delay else papers(t, seen, p)


@porpoise.law(follows=1.0, threshold=0.0, bias=0.0)
def adjustable(t, seen, p):
    then = seen(p.follows * p.delay)
    gas = p.proportional_gain * then.error + p.derivative_gain * then.velocity
    return p.bias + (gas if abs(then.error) >= p.threshold else 0)


def pd(seen, p, lag):
    return p.proportional_gain * seen(lag).error + p.derivative_gain * seen(lag).velocity


@porpoise.law(states=1)
def no_depth_gauge(t, seen, p):
    velocity = seen(p.delay).velocity
    return p.proportional_gain * seen(0).state[0] + p.derivative_gain * velocity, velocity


@porpoise.law(states=1)
def moving_average(t, seen, p):
    return seen(0).state[0], (pd(seen, p, p.delay / 2) - pd(seen, p, 1.5 * p.delay)) / p.delay


@porpoise.law(period=1200)
def slow_rhythm(t, seen, p):
    return (1 + 0.5 * math.sin(2 * math.pi * t / p.period)) * pd(seen, p, p.delay)


@porpoise.law
def cold(t, seen, p):
    return pd(seen, p, p.delay * (2 - math.exp(-t / 1800)))


@porpoise.law
def fatigue(t, seen, p):
    return math.exp(-t / 1800) * pd(seen, p, p.delay)


@porpoise.law(states=1)
def fading_attention(t, seen, p):
    away = seen(0).state[0]
    gas = (1 - away) * pd(seen, p, p.delay)
    return gas, (1 - away) / 900 - 0.5 * seen(p.delay).error ** 2 * away


@porpoise.law(burst=1e-3)
def relay(t, seen, p):
    return p.burst * np.sign(seen(p.delay).error + 4 * seen(p.delay).velocity)


UNUSUAL = {
    law.__name__: law
    for law in (no_depth_gauge, moving_average, slow_rhythm, cold, fatigue, fading_attention, relay)
}
LAWS = EXAMPLES | {"papers": papers, "act_and_wait": act_and_wait}
