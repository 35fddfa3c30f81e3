"""The example laws, and a few more that several tests and the benchmark share."""

import runpy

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


LAWS = EXAMPLES | {"papers": papers, "act_and_wait": act_and_wait}
