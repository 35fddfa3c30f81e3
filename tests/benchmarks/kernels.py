"""The solvers, called through the public API, beside jitcdde and tdscontrol."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import tdscontrol

from benchmarks.timing import faster, medians, timed
from porpoise import Groups, load_divers, rightmost_roots, simulate, simulate_ensemble
from porpoise.config.load import load_config
from porpoise.pipeline.job import linear
from project import ROOT
from rivals import jitcdde_solver, tdscontrol_system

HORIZON, ERROR = 150, 4e-6  # s, m
# D4 saturates, so one run's error is erratic in the step. That over several starts is not.
STARTS = np.linspace(0.25, 4, 16)
CROWD = np.linspace(STARTS[0], STARTS[-1], 2**16)


def runs(_, repeats):
    diver = load_divers(ROOT / "config")["D4"]
    times = np.arange(diver.delay, HORIZON + 1, diver.delay)
    solver = jitcdde_solver(diver)
    solver.compile_C(simplify=False)

    def ours(m):
        return [simulate(diver, HORIZON, steps_per_delay=m, initial_error=x) for x in STARTS]

    def our_depths(m):
        return np.array([run.depth[m::m][: times.size] for run in ours(m)])

    def theirs(tolerance, at=(HORIZON,)):
        return [_jitcdde_run(solver, diver.target_depth + x, tolerance, at) for x in STARTS]

    def crowd(threads):
        simulate_ensemble(diver, HORIZON, steps_per_delay=m, initial_error=CROWD, threads=threads)

    def error(depths):
        return np.sqrt(np.mean((depths - exact) ** 2))

    # Our error is under the mark, and jitcdde's is let be a little larger than ours.
    exact = our_depths(9600)
    m = next(m for m in range(10, 200, 5) if error(our_depths(m)) <= ERROR)
    own = error(our_depths(m))
    tolerance = next(t for t in np.geomspace(1e-8, 1e-5, 49) if error(theirs(t, times)) >= own)
    yield (
        f"rms error {own:.2g} m at {m} steps per delay; "
        f"jitcdde's {error(theirs(tolerance, times)):.2g} m at atol {tolerance:.2g}"
    )

    def per_run(solve, setting, rounds):
        return np.mean([timed(lambda: solve(setting)) for _ in range(rounds)]) / STARTS.size

    rival, alone, one_thread, two_threads = medians(
        repeats,
        lambda: per_run(theirs, tolerance, 5),
        lambda: per_run(ours, m, 80),
        lambda: timed(lambda: crowd(1)) / CROWD.size,
        lambda: timed(lambda: crowd(2)) / CROWD.size,
    )
    yield faster(300, "ensemble, per run, beside jitcdde", one_thread, rival)
    yield faster(8, "ensemble, per run, beside one run of ours", one_thread, alone)
    yield faster(1.7, "ensemble on 2 threads, beside 1", two_threads, one_thread)
    yield faster(20, "one run, beside jitcdde", alone, rival)
    steps = HORIZON / diver.delay * m
    yield f"a step takes {1e9 * one_thread / steps:.2g} ns, or {1e9 * alone / steps:.2g} ns alone"


def _jitcdde_run(solver, depth, tolerance, times):
    with warnings.catch_warnings(action="ignore"):  # that it starts over, from a flat history
        solver.purge_past()
        solver.constant_past([depth, 0.0])
        solver.set_integration_parameters(atol=tolerance, rtol=0, first_step=1e-2)
        solver.adjust_diff(1e-6)
        return [solver.integrate(time)[0] for time in times]


def extensions(_, repeats):
    plain = load_divers(ROOT / "config")["D1"]
    keys = {"dead_band": 0.3, "vent_rate": 1e-3, "polytropic_index": 1.4}
    divers = [plain, *(replace(plain, **{key: keys[key]}) for key in keys)]
    starts = np.linspace(0.25, 1, 2048)
    crowds = [
        partial(simulate_ensemble, d, HORIZON, initial_error=starts, threads=1) for d in divers
    ]
    for crowd in crowds:
        crowd()
    base, *times = medians(repeats, *(partial(timed, crowd) for crowd in crowds))
    for key, time in zip(keys, times, strict=True):
        yield f"an ensemble with {key} takes {time / base:.2g} times as long as one without"


def abscissa_map(_, repeats):
    zeta, _, kappa_d, _ = load_divers(ROOT / "config")["D1"].groups
    chart = load_config(ROOT / "config")["stability_chart"]
    gains, delays = linear(chart["kappa_p"]), linear(chart["theta"])
    systems = [tdscontrol_system(Groups(zeta, k, kappa_d, t)) for k in gains for t in delays]

    def ours():
        return rightmost_roots(zeta, gains[:, None], kappa_d, delays).real.ravel()

    # tdscontrol must be told where to stop looking. It is given the answer, less a little.
    bounds = (ours() - 0.1).tolist()

    def theirs():
        return list(map(tdscontrol.roots, systems, bounds))

    gap = np.abs(ours() - [np.real(roots).max() for roots in theirs()]).max()
    yield f"largest difference from tdscontrol {gap:.1g}"
    pair = medians(repeats, lambda: timed(ours), lambda: timed(theirs))
    yield faster(20, f"{gains.size} x {delays.size} map, beside tdscontrol", *pair)
