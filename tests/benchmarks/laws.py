"""A control law: its runs beside the built-in ones and jitcdde, its onset, and its target."""

from contextlib import suppress
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.kernels import HORIZON, YARDSTICKS, jitcdde_run
from benchmarks.timing import at_most, faster, medians, timed
from benchmarks.workflow import from_empty, import_baseline
from control_laws import LAWS, UNUSUAL
from porpoise import NotApplicable, critical_delay, escape_margins, load_divers, simulate
from porpoise.laws.comparing import Crosscheck
from project import ROOT, Project
from rivals import jitcdde_solver

SHOWN = "papers", "slower_at_depth", "adaptive_gain", "predictor", "random_delay"


def laws(folder, repeats):
    diver = load_divers(ROOT / "config")["D4"]

    def per_run(law):
        run = partial(simulate, diver, HORIZON, initial_error=3, law=law, seed=0)
        run()
        return timed(lambda: [run() for _ in range(200)]) / 200

    built_in, *own = medians(repeats, *(partial(per_run, LAWS.get(n)) for n in [None, *SHOWN]))
    for name, time in zip(SHOWN, own, strict=True):
        yield at_most(3, f"a run under {name}, beside built-in", time, built_in)
    yield from _beside_jitcdde(diver, repeats)

    yield from _cost_of_comparing(diver, repeats)

    divers = load_divers(ROOT / "config")
    for limit, laws, diver in (2, LAWS, divers["D3"]), (10, UNUSUAL, divers["D1"]):
        onsets = (partial(_timed_onset, diver, law) for law in laws.values())
        imports, *own = medians(repeats, import_baseline, *onsets)
        for name, time in zip(laws, own, strict=True):
            yield at_most(limit, f"the onset under {name}, in baselines", time, imports)

    project = Project.copy(ROOT, folder)
    project.run(
        "results/laws/paper.nc", "results/laws/predictor.nc", "results/laws/random_delay.nc"
    )
    pair = medians(min(repeats, 3), lambda: from_empty(project, "laws"), import_baseline)
    yield at_most(60, "the target laws, in baselines", *pair)


def _timed_onset(diver, law):
    def onset():
        with suppress(NotApplicable):
            critical_delay(diver, law=law)

    simulate(diver, 1, law=law)  # which compiles it
    return timed(onset)


def _cost_of_comparing(diver, repeats):
    """What the comparison with the plain function adds."""

    def without(work):
        with patch.object(Crosscheck, "check", lambda *_, **__: None):
            return timed(work)

    for name in "papers", "predictor":
        law = LAWS[name]
        run = partial(simulate, diver, 600, initial_error=1, law=law)
        for limit, what, work in [
            (1.5, "runs of 600 s", lambda run=run: [run() for _ in range(200)]),
            (1.25, "onset", partial(critical_delay, diver, law=law)),
            (1.25, "margins", partial(escape_margins, diver, law=law)),
        ]:
            pair = medians(repeats, partial(timed, work), partial(without, work))
            yield at_most(limit, f"{name}: {what}, compared beside not", *pair)


def _beside_jitcdde(diver, repeats):
    """On the delay that grows with depth, with jitcdde's error a little above ours."""
    starts, times, m = YARDSTICKS["16 starts, at every delay"]
    solver, law = jitcdde_solver(diver, slope=0.1), LAWS["slower_at_depth"]
    solver.compile_C(simplify=False)

    def ours(m):
        return [
            simulate(diver, HORIZON, steps_per_delay=m, initial_error=x, law=law) for x in starts
        ]

    def theirs(tolerance, at=(HORIZON,)):
        return [jitcdde_run(solver, diver.target_depth + x, tolerance, at) for x in starts]

    exact, coarse = (
        np.array([np.interp(times, run.time, run.depth) for run in ours(steps)])
        for steps in (9600, m)
    )
    own = np.sqrt(np.mean((coarse - exact) ** 2))
    errors = {
        t: np.sqrt(np.mean((theirs(t, times) - exact) ** 2)) for t in np.geomspace(1e-9, 1e-5, 41)
    }
    tolerance = next(t for t, error in errors.items() if error >= own)
    yield f"our error is {own:.2g} m, and jitcdde's {errors[tolerance]:.2g} m"
    pair = medians(
        repeats, lambda: timed(lambda: ours(m)), lambda: timed(lambda: theirs(tolerance))
    )
    yield faster(5, "16 runs, beside jitcdde", *pair)
