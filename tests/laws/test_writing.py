"""What a law may contain, and what is said when it is wrong."""

import linecache
import math
import sys
import types
from dataclasses import replace

import numpy as np
import pytest

import porpoise
from control_laws import LAWS, papers
from porpoise import InputError, simulate

SHARES = [0.25, 0.75]
WEIGHTS = np.array([1.0, 1.0])
SCALE = 1.0


def blend(then, p, scale=1.0):
    terms = np.array([p.proportional_gain * then.error, p.derivative_gain * then.velocity])
    return scale * (WEIGHTS * terms).sum()


def final_error(diver, law):
    return simulate(diver, 30, initial_error=1, law=law).error[-1]


@pytest.mark.slow
def test_helpers_constants_and_closures_are_compiled_and_an_edit_to_one_is_seen(
    divers, monkeypatch
):
    mine = types.ModuleType("mine")
    mine.recall = lambda seen, p: seen(p.delay * p.groups.kappa_p / p.groups.kappa_p)

    @porpoise.law(states=1)
    def law(t, seen, p):
        gas = 0.0
        for share in SHARES:
            gas += share * blend(mine.recall(seen, p), p, SCALE)
        return gas, 0 if p.polytropic_reference == "surface" else p.saddle[0]

    diver = divers["D1"]
    assert final_error(diver, law) == pytest.approx(final_error(diver, None), abs=1e-10)
    monkeypatch.setattr(sys.modules[__name__], "SCALE", 2.0)
    doubled = replace(diver, proportional_gain=3.2e-3, derivative_gain=5.2e-3)
    assert final_error(diver, law) == pytest.approx(final_error(doubled, None), abs=1e-10)


def test_using_gives_a_new_law_without_compiling(divers):
    law = LAWS["slower_at_depth"]
    sloped = final_error(divers["D4"], law)
    compiled = law._compiled.function
    level = law.using(slope=0)
    assert final_error(divers["D4"], level) == pytest.approx(final_error(divers["D4"], None))
    assert level._compiled.function is compiled
    assert final_error(divers["D4"], law) == sloped
    with pytest.raises(InputError, match=r"test_writing.py:\d+: .* slop\b.* slope\?"):
        law.using(slop=1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("return seen(5 - t).error * 1e-3", "lag that is negative"),
        ("return math.sqrt(5 - t) * 1e-5", "math domain error"),
        ("return math.nan if t > 5 else 0.0", "returns NaN at t = 5 s"),
        ("return 0.0, 1.0", "returns 2 values; with states=0 it returns the gas alone"),
        ("return", "returns None"),
        ("return p.dealy", "p has no parameter dealy. Did you mean delay?"),
        ("return p.late if t > 5 else 0.0", "p has no parameter late"),
        ("return seen(0).depth", "no attribute 'depth'"),
        ("return seen(0).state[0]", "IndexError"),
        ("return undefined", "'undefined' is not defined"),
        (
            "return TABLE['a']",
            "Numba cannot compile this line of the law: Untyped global name 'TABLE'",
        ),
        ("return float(f'{t:.0f}')", "Numba cannot compile"),
        ("p.delay = 1", "cannot be set"),
    ],
)
def test_a_fault_is_named_with_its_line_in_a_notebooks_cell(divers, line, cause):
    cell = f"def helper(t, seen, p):\n    x = 1\n    {line}\n@porpoise.law\ndef mine(t, seen, p):\n"
    in_helper = "returns" not in cause
    cell += "    return helper(t, seen, p)\n" if in_helper else f"    {line}\n"
    linecache.cache["<cell>"] = 0, None, cell.splitlines(keepends=True), "<cell>"
    exec(
        compile(cell, "<cell>", "exec"),
        scope := {"porpoise": porpoise, "math": math, "TABLE": {"a": 0}},
    )
    with pytest.raises(InputError) as caught:
        final_error(divers["D1"], scope["mine"])
    first, shown = str(caught.value).splitlines()
    assert first.startswith(f"<cell>:{3 if in_helper else 6}: ")
    assert cause in first
    assert shown.strip() == line


def test_what_is_no_law_or_no_parameter_is_refused(divers):
    with pytest.raises(InputError, match=r"decorated with @porpoise\.law"):
        porpoise.critical_delay(divers["D1"], law=papers.py_func)
    with pytest.raises(InputError, match=r"\(t, seen, p\)"):
        porpoise.law(lambda seen: 0)
    with pytest.raises(InputError, match="one that a diver does not have"):
        porpoise.law(delay=3)(papers)
    with pytest.raises(InputError, match="must be one number"):
        porpoise.law(gains=[1, 2])(papers)
    with pytest.raises(InputError, match=r"draws random numbers.*seen\(lag\)\.noise"):
        final_error(divers["D1"], porpoise.law(lambda t, seen, p: np.random.normal()))  # noqa: NPY002


@pytest.mark.parametrize(
    "call", [final_error, lambda diver, law: porpoise.escape_margins(diver, law=law)]
)
def test_a_dead_band_is_refused(divers, call):
    with pytest.raises(InputError, match="the dead band is part of the paper's law"):
        call(replace(divers["D1"], dead_band=0.1), papers)
