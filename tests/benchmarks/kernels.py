"""The solvers, called through the public API, beside jitcdde and tdscontrol."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.timing import at_most, faster, medians, timed
from porpoise import Groups, load_divers, rightmost_roots, simulate, simulate_ensemble
from porpoise.config.load import load_config
from porpoise.pipeline.job import linear
from project import ROOT
from rivals import jitcdde_solver, tdscontrol, tdscontrol_system

HORIZON = 150  # s
CROWD = np.linspace(0.25, 4, 2**17)
# Each yardstick's starts, the times at which it takes the rms error, and the steps per delay that
# bring ours to about 4e-6 m. D4 saturates, so one error alone is erratic, and may flatter.
YARDSTICKS = {
    "the paper's start, at the end": ([0.5], [HORIZON], 40),
    "16 starts, at every delay": (np.linspace(0.25, 4, 16), np.arange(3, HORIZON + 1, 3), 60),
}


def runs(_, repeats):
    diver = load_divers(ROOT / "config")["D4"]
    solver = jitcdde_solver(diver)
    solver.compile_C(simplify=False)
    for name, yardstick in YARDSTICKS.items():
        yield f"by the error from {name}:"
        yield from _beside_jitcdde(diver, solver, *yardstick, repeats)


def _beside_jitcdde(diver, solver, starts, times, m, repeats):
    def ours(m):
        return [simulate(diver, HORIZON, steps_per_delay=m, initial_error=x) for x in starts]

    def theirs(tolerance, at=(HORIZON,)):
        return [jitcdde_run(solver, diver.target_depth + x, tolerance, at) for x in starts]

    def sampled(runs):
        return np.array([np.interp(times, run.time, run.depth) for run in runs])

    def error(depths):
        return np.sqrt(np.mean((depths - exact) ** 2))

    def per_run(solve, setting, count):
        rounds = count // len(starts)
        return np.mean([timed(lambda: solve(setting)) for _ in range(rounds)]) / len(starts)

    def per_member(threads):
        settings = {"steps_per_delay": m, "initial_error": CROWD, "threads": threads}
        return timed(lambda: simulate_ensemble(diver, HORIZON, **settings)) / CROWD.size

    # jitcdde's tolerance is chosen so that its error is a little larger than ours.
    exact = sampled(ours(9600))
    own = error(sampled(ours(m)))
    tolerance = next(t for t in np.geomspace(1e-8, 1e-5, 97) if error(theirs(t, times)) >= own)
    yield (
        f"ours is {own:.2g} m at {m} steps per delay, and "
        f"jitcdde's {error(theirs(tolerance, times)):.2g} m at atol {tolerance:.2g}"
    )
    rival, alone, one_thread, two_threads = medians(
        repeats,
        lambda: per_run(theirs, tolerance, 160),
        lambda: per_run(ours, m, 3200),
        lambda: per_member(1),
        lambda: per_member(2),
    )
    yield faster(300, "ensemble, per run, beside jitcdde", one_thread, rival)
    yield faster(8, "ensemble, per run, beside one run of ours", one_thread, alone)
    yield faster(1.7, "ensemble on 2 threads, beside 1", two_threads, one_thread)
    yield faster(20, "one run, beside jitcdde", alone, rival)
    steps = HORIZON / diver.delay * m
    yield f"a step takes {1e9 * one_thread / steps:.2g} ns, or {1e9 * alone / steps:.2g} ns alone"


def jitcdde_run(solver, depth, tolerance, times):
    with warnings.catch_warnings(action="ignore"):  # that it starts over, from a flat history
        solver.purge_past()
        solver.constant_past([depth, 0.0])
        solver.set_integration_parameters(atol=tolerance, rtol=0, first_step=1e-2)
        solver.adjust_diff(1e-6)
        return [solver.integrate(time)[0] for time in times]


def extensions(_, repeats):
    plain = load_divers(ROOT / "config")["D1"]
    starts = np.linspace(0.25, 1, 8192)
    crowd = partial(simulate_ensemble, horizon=HORIZON, initial_error=starts, threads=1)
    crowds = {
        "plain": partial(crowd, plain),
        "a dead band": partial(crowd, replace(plain, dead_band=0.3)),
        "valves": partial(crowd, replace(plain, vent_rate=1e-3)),
        "polytropic gas": partial(crowd, replace(plain, polytropic_index=1.4)),
        "breathing": partial(crowd, plain, breathing_volume=1e-4, breathing_frequency=0.2),
    }
    for run in crowds.values():
        run()
    measures = (partial(timed, run) for run in crowds.values())
    times = dict(zip(crowds, medians(repeats, *measures), strict=True))
    for name in "a dead band", "valves", "polytropic gas":
        yield f"an ensemble with {name} takes {times[name] / times['plain']:.2g} times a plain one"
    yield at_most(2, "with breathing, beside a plain one", times["breathing"], times["plain"])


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
        return list(map(tdscontrol().roots, systems, bounds))

    gap = np.abs(ours() - [np.real(roots).max() for roots in theirs()]).max()
    yield f"largest difference from tdscontrol {gap:.1g}"
    pair = medians(repeats, lambda: timed(ours), lambda: timed(theirs))
    yield faster(20, f"{gains.size} x {delays.size} map, beside tdscontrol", *pair)
