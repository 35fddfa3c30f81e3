"""A law does what its Python says, and is an ordinary Python object."""

import copy
import cProfile
import linecache
import math
import multiprocessing
import pickle
import random
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import porpoise
from control_laws import LAWS, UNUSUAL, papers
from interrupts import heeding_ctrl_c
from porpoise import InputError, critical_delay, escape_margins, simulate
from porpoise.nonlinear.solvers import solver_of

slow = pytest.mark.slow


def law_of(*lines, **scope):
    """Its body starts on line 2 of a file, with the paper's gas as `gas` and the error as `x`."""
    head = "def mine(t, seen, p):", "    x, gas = seen(p.delay).error, papers(t, seen, p)"
    text = "\n".join([*head, *(f"    {line}" for line in lines), ""])
    linecache.cache["<law>"] = 0, None, text.splitlines(keepends=True), "<law>"
    scope |= {"math": math, "np": np, "papers": papers}
    exec(compile(text, "<law>", "exec"), scope)
    return porpoise.law(scope["mine"])


def final_error(diver, law, horizon=60, **options):
    return simulate(diver, horizon, initial_error=1, law=law, **options).error[-1]


@pytest.mark.parametrize(
    ("lines", "line", "cause"),
    [
        (["n = 1 + int(t > 50)", "return gas + 1e-4 * 10 ** -n"], 4, "in Python the law returns"),
        (
            ["n = 10**9 * (1 + int(t))", "return gas + 1e-6 * (n * n % 7)"],
            4,
            "in Python the law returns",
        ),
        (["if t < 30:", "    y = gas", "return y"], 5, "UnboundLocalError"),
        (["y = min(0.0, math.log(x + 0.9))", "return gas + 0 * y"], 3, "ValueError"),
        (["y = TABLE.flat[int(t / 14.99)]", "return gas * (1 if y > 9 else 1.0)"], 3, "IndexError"),
    ],
    ids=["power", "wrapping", "unbound", "dropped NaN", "flat"],
)
def test_what_numba_would_change_is_refused_at_its_line(divers, lines, line, cause):
    law = law_of(*lines, TABLE=np.ones((2, 2)))
    both = r"at t = [\d.]+ s, where the compiled law returns -?\d"
    with pytest.raises(InputError, match=f"<law>:{line}: {cause}.*{both}"):
        final_error(divers["D4"], law)


@pytest.mark.parametrize("call", [critical_delay, escape_margins])
def test_each_public_call_compares_its_runs_to_their_end(divers, call):
    law = law_of("n = int(t > 5000)", "return gas * (1 + 1e-3 * (10 ** -n - 1 + n))")
    with pytest.raises(InputError, match="<law>:4: in Python"):
        call(divers["D1"], law=law)


@slow
def test_noise_is_drawn_however_it_is_read_and_only_if_it_is_used(divers):
    unpacked = "error, velocity, state, n = seen(0)"
    used, named = (
        law_of(unpacked, "return gas + 1e-5 * n"),
        law_of("return gas + 1e-5 * seen(0).noise"),
    )
    ends = [final_error(divers["D1"], law, seed=seed) for law in (used, named) for seed in (1, 2)]
    assert ends[0] == ends[2] != ends[1] == ends[3]
    assert not solver_of(law_of(unpacked, "return gas + 0 * error")).is_random
    assert solver_of(law_of("return gas * (seen(0)[3] > seen(1)[3])")).is_random


@slow
def test_a_helper_in_a_list_follows_its_constant_and_may_not_draw(divers):
    exec("def scaled(gas):\n    return SCALE * gas", scope := {"SCALE": 1.0})
    law = law_of("return HELPERS[0](gas)", HELPERS=[scope["scaled"]])
    diver = divers["D1"]
    assert final_error(diver, law) == pytest.approx(final_error(diver, None), abs=1e-10)
    scope["SCALE"] = 2.0
    doubled = replace(diver, proportional_gain=3.2e-3, derivative_gain=5.2e-3)
    assert final_error(diver, law) == pytest.approx(final_error(doubled, None), abs=1e-10)

    seldom = law_of("return gas * HELPERS[0]()", HELPERS=[lambda: random.random() > 1e-9])
    with pytest.raises(InputError, match="draws random numbers"):
        final_error(diver, seldom)


@pytest.mark.parametrize(
    "lines",
    [
        ["return 1e-3 * ((x > 0) - (x < 0))"],
        # At the start this sum is exactly 1 in NumPy's order of adding, but not in Numba's.
        ["return gas + 1e-4 * (np.sum(x * np.full(10, 0.1)) >= 1)"],
        pytest.param(["return gas * np.ones(60)[int(t)]"], marks=slow),
        pytest.param(
            ["return gas + 1e-5 * np.where(x > 0, np.sqrt(np.array([x])), 0)[0]"], marks=slow
        ),
        pytest.param(["return np.float32(x) * 1e-2 - np.float32(x) * 0.84e-2"], marks=slow),
    ],
    ids=["sign", "on a switch", "table to the end", "unused NaN", "single precision"],
)
def test_a_right_law_is_not_refused(divers, lines):
    assert math.isfinite(final_error(divers["D1"], law_of(*lines)))


@slow
@pytest.mark.parametrize("name", LAWS | UNUSUAL)
def test_no_known_law_is_refused(divers, name):
    for diver in *divers.values(), replace(divers["D1"], target_depth=5.2):
        for start in 0, 1, -0.05:
            options = {"initial_error": start, "seed": 1, "max_depth": 90}
            assert simulate(diver, 3000, **options, law=(LAWS | UNUSUAL)[name]).error.size > 1


FORMS = [
    *("({} + {})", "({} - {})", "min({}, {})", "({} if {} > 0 else 0.5)", "math.tanh({} * {})"),
    *("np.sign({} - {})", "(np.exp(-abs({})) - math.cos({}))", "(math.sin({}) ** 3 + {} % 0.5)"),
    "np.mean(np.linspace({}, {}, 20))",
]


@slow
@pytest.mark.parametrize("seed", range(12))
def test_a_random_right_law_is_not_refused(divers, seed):
    draws = random.Random(seed)

    def term(depth):
        if not depth:
            return draws.choice(["x", "1.0", "t / 2", "seen(0).velocity", "seen(1.5).error"])
        return draws.choice(FORMS).format(term(depth - 1), term(depth - 1))

    law = law_of(f"return gas + 1e-4 * math.tanh({term(3)})")
    assert all(math.isfinite(final_error(divers[name], law, 600)) for name in ("D1", "D4"))


def test_a_law_can_be_copied_and_pickled(divers):
    law = LAWS["slower_at_depth"].using(slope=0.3)
    expected = final_error(divers["D4"], law)
    for other in copy.deepcopy(law), pickle.loads(pickle.dumps(law)):
        assert (dict(other.parameters), final_error(divers["D4"], other)) == (
            {"slope": 0.3},
            expected,
        )


@slow
def test_a_process_pool_sweeps_a_parameter(divers):
    run = partial(simulate, divers["D4"], 30, initial_error=1)
    laws = [LAWS["slower_at_depth"].using(slope=slope) for slope in (0, 0.1, 0.2)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        ends = [pool.submit(run, law=law).result().error[-1] for law in laws]
    assert ends == [run(law=law).error[-1] for law in laws]


@slow
def test_the_first_call_and_a_fault_work_under_cprofile(divers):
    with cProfile.Profile():
        assert final_error(divers["D1"], law_of("return gas")) == final_error(divers["D1"], papers)
        with pytest.raises(InputError, match="returns None"):
            final_error(divers["D1"], law_of("return"))


@slow
def test_ctrl_c_stops_a_run_that_would_take_hours(divers):
    law = law_of("for i in range(5000):", "    gas += 1e-15 * math.sin(i * t)", "return gas")
    final_error(divers["D4"], law, 1)
    with heeding_ctrl_c():
        threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            final_error(divers["D4"], law, 1e6)
