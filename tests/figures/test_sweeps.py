import contextlib
import re
from dataclasses import fields, replace
from typing import get_args

import numpy as np
import pytest
import xarray

from layout import advice_on, layout_faults
from porpoise import Diver, InputError, NotApplicable, critical_delay, rightmost_root, simulate
from porpoise.config.schema import AxisName
from porpoise.files import netcdf
from porpoise.sweeps import points as grid
from porpoise.sweeps.points import CANNOT_BE_NEUTRAL, COMPLETED, OUTCOMES, SANK
from sweeping import axis, sweep

pytestmark = pytest.mark.filterwarnings("error")

WIDE = {
    "initial_error": axis(-14, 44, 5),
    "suit_gas": axis(0, 0.012, 4),
    "proportional_gain": axis(2e-4, 6e-3, 3, "log"),
    "dead_band": axis(0, 0.5, 2),
}
SHAPES = {
    "one": {"weight_excess": axis(10, 130, 50)},
    "two": {"valve_rate": axis(2e-5, 1e-3, 9, "log"), "initial_velocity": axis(-1, 1, 7)},
    "three": {
        "delay": axis(1, 6, 6),
        "vent_rate": axis(1e-4, 3e-4, 2, "log"),
        "target_depth": axis(2, 70, 8),
    },
    "four": WIDE,
    "nothing varies": {
        "inflate_rate": axis(0.05, 0.1, 2),
        "compensator_capacity": axis(0.1, 0.2, 2),
    },
    "never neutral": {"suit_gas": axis(0.1, 0.2, 3), "polytropic_index": axis(1, "5/3", 2)},
    "one value and gaps": {"suit_gas": axis(0, 0.02, 5), "initial_error": axis(0, 1, 2)},
}


def expected_at(diver, start):
    """A point's variables, through the library's functions for one diver."""
    try:
        run = simulate(diver, 80, steps_per_delay=40, **start)
    except InputError:
        return [np.nan] * 5 + [CANNOT_BE_NEUTRAL]
    root, onset = rightmost_root(diver.groups), np.nan
    with contextlib.suppress(NotApplicable):
        onset = critical_delay(diver)
    fate = (
        SANK if run.error[-1] > diver.escape_errors[1] else OUTCOMES.index(run.outcome.name.lower())
    )
    late = np.ptp(run.error[run.error.size // 2 :]) if fate == COMPLETED else np.nan
    return [root.real, onset, diver.period_of(root.imag), late, max(0, -run.velocity.min()), fate]


@pytest.mark.parametrize("shape", ["three", "four", "never neutral"])
def test_each_point_is_what_the_library_gives_for_that_diver(divers, tmp_path, shape):
    with xarray.open_dataset(sweep(tmp_path, SHAPES[shape])[0]) as data:
        assert data.outcome.dims == tuple(SHAPES[shape])
        table = data.drop_vars("settled").to_dataframe()
    for place, found in table.iterrows():
        keys = dict(zip(table.index.names, place, strict=True))
        start = {"initial_error": keys.pop("initial_error", 1.0)}
        expected = expected_at(replace(divers["D1"], **keys), start)
        assert found.tolist() == pytest.approx(expected, rel=1e-9, abs=1e-11, nan_ok=True)


def test_the_outcomes_are_flags_and_none_is_fatal(tmp_path):
    with xarray.open_dataset(sweep(tmp_path, WIDE, steps_per_delay=1)[0]) as data:
        meanings = dict(
            zip(data.outcome.flag_values, data.outcome.flag_meanings.split(), strict=True)
        )
        assert {meanings[value] for value in np.unique(data.outcome)} == {
            *("completed", "surfaced", "sank", "cannot_be_neutral", "unresolved")
        }
        assert re.search(r"30 of 120 [^.]*neutral", data.comment)
        assert "raise steps_per_delay" in data.comment


def test_every_numeric_key_of_a_diver_can_be_an_axis():
    assert {field.name for field in fields(Diver)} - set(get_args(AxisName)) == {
        "constants",
        "polytropic_reference",
    }


@pytest.mark.parametrize(("chunk_points", "at_once"), [(1, 2**16), (17, 5), (50, 13), (999, 30)])
def test_the_file_does_not_depend_on_the_split(tmp_path, monkeypatch, chunk_points, at_once):
    axes = dict(WIDE, polytropic_index=axis(1, 1.4, 2))
    del axes["proportional_gain"]
    whole = sweep(tmp_path, axes)[0].read_bytes()
    monkeypatch.setattr(grid, "AT_ONCE", at_once)
    assert sweep(tmp_path, axes, chunk_points=chunk_points)[0].read_bytes() == whole


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_the_figure_has_no_text_lost_or_covered(tmp_path, shape):
    assert layout_faults(sweep(tmp_path, SHAPES[shape])[1]()) == []


def test_what_does_not_vary_is_said_in_words(tmp_path):
    figure = sweep(tmp_path, SHAPES["two"])[1]()
    assert "critical delay 3.357 s" in figure.legends[0].get_title().get_text().replace("\n", " ")
    assert advice_on(figure) == []
    assert not any("Critical" in ax.get_title("left") for ax in figure.axes)


def test_a_slow_decay_and_a_slow_sinking_are_not_settled(tmp_path):
    axes = {"delay": axis(2, 5, 3), "proportional_gain": axis(3e-4, 1.6e-3, 2)}
    path, draw = sweep(tmp_path, axes, horizon=300)
    result = netcdf.read(path)
    assert result["settled"].tolist() == [[0, 1], [0, 0], [0, 1]]
    assert result["peak_to_peak"][[0, 1], [0, 1]] == pytest.approx([14.7, 0.117], rel=5e-3)
    assert re.search(r"4 of 6 .*not settled", result.notes[0])

    figure = draw()
    assert "Not settled" in [text.get_text() for text in figure.legends[0].texts]
    (swing,) = (ax for ax in figure.axes if "peak-to-peak" in ax.get_title("left"))
    cells = swing.patches[0].get_path()
    marked = [[cells.contains_point((x, y)) for y in (0, 1)] for x in (0, 0.5, 1)]
    assert marked == (result["settled"] == 0).tolist()


def test_a_settled_run_has_the_swing_that_a_far_longer_one_ends_with(tmp_path):
    axes = {"delay": axis(1, 8, 30), "proportional_gain": axis(3e-4, 6e-3, 30, "log")}
    short, long = (netcdf.read(sweep(tmp_path, axes, horizon=time)[0]) for time in (300, 9000))
    settled = short["settled"] == 1
    assert 0.3 < settled.mean() < 0.9
    # A run that is within 1 mm by the last quarter may start its second half a centimetre out.
    expected = long["peak_to_peak"][settled]
    assert short["peak_to_peak"][settled] == pytest.approx(expected, rel=0.03, abs=0.02)


@pytest.mark.parametrize("errors", [axis(-1, 1, 3), axis(-0.1, 0.2, 4)], ids=["0", "0 by rounding"])
def test_an_unstable_diver_who_is_not_disturbed_has_not_settled(tmp_path, errors):
    axes = {"initial_error": errors, "delay": axis(2, 5, 2), "dead_band": axis(0, 0.3, 2)}
    result = netcdf.read(sweep(tmp_path, axes)[0])
    assert result["settled"][1].tolist() == [[1, 0], [0, 0]]
