"""A sweep of several divers, with chosen panels, margins and runs that go on until they settle."""

from dataclasses import replace

import numpy as np
import pytest

from layout import layout_faults
from porpoise import InputError, escape_margins
from porpoise.config.load import build_divers, load_config
from porpoise.drawing.page import render
from porpoise.files import netcdf
from porpoise.pipeline.job import Job
from porpoise.sweeps.plan import SweepPlan
from project import ROOT
from scripts_in_process import script

OWN = ROOT / "tests/own_divers.yaml"
DEPTHS = {"target_depth": {"start": 3, "stop": 40, "points": 38}}


def config_with(**sweep):
    return load_config(ROOT / "config", [OWN], {"sweeps": {"mine": sweep}})


def swept(folder, **sweep):
    """The result and its figure."""
    plan = SweepPlan("mine", config_with(**sweep))
    paths = [folder / f"{number}.bin" for number in range(len(plan.chunks))]
    for chunk, path in zip(plan.chunks, paths, strict=True):
        script("compute/sweep_chunk")["write_chunk"](
            Job(plan.inputs), chunk.start, chunk.stop, path
        )
    join = script("compute/sweep_join")["join"]
    join(netcdf.Result("", plan.inputs), plan.units, paths, folder / "mine.nc")
    plot = script("plot/sweep")
    shown = netcdf.read(folder / "mine.nc", plot["shown"])
    shown.inputs["settings"] |= plan.drawn
    return netcdf.read(folder / "mine.nc"), render(plot["draw"], shown, plan.diver_styles)


def test_each_diver_has_a_curve_and_every_point_settles(tmp_path):
    show = ["peak_to_peak", "critical_delay"]
    result, figure = swept(tmp_path, diver=["Thin", "Thick", "Dry"], axes=DEPTHS, show=show)
    assert result.variables["settled"].dimensions == ("diver", "target_depth")
    assert "shallow_margin" not in result
    assert result["critical_delay"][1, [2, -1]] == pytest.approx([1.53, 3.35], abs=0.005)
    assert result.flagged("outcome", "cannot_be_neutral")[1].nonzero()[0].tolist() == [0, 1]
    assert result["settled"][result.flagged("outcome", "completed")].all()

    swings, delays = figure.axes
    for curve, values in zip(delays.lines, result["critical_delay"][:2], strict=False):
        np.testing.assert_array_equal(curve.get_ydata(), values)
    (limit,) = (line.get_xdata()[0] for line in swings.lines if line.get_linestyle() == "--")
    onset_there = np.interp(limit, result["target_depth"][2:], result["critical_delay"][1, 2:])
    assert onset_there == pytest.approx(3.0, abs=0.005)  # which is Thick's own delay
    assert layout_faults(figure) == []


def test_a_given_horizon_is_obeyed_and_the_chunks_change_nothing(tmp_path):
    brief, _ = swept(tmp_path, diver="Thick", axes=DEPTHS, horizon=300)
    assert (brief.flagged("outcome", "completed") & (brief["settled"] == 0)).sum() == 27
    assert "diver" not in brief

    files = []
    for chunk_points in 1000, 5:
        swept(tmp_path, diver=["Thick", "Thin"], axes=DEPTHS, chunk_points=chunk_points)
        files.append((tmp_path / "mine.nc").read_bytes())
    assert files[0] == files[1]


def test_the_margins_are_those_of_escape_margins(tmp_path):
    axes = {"target_depth": {"start": 4, "stop": 6, "points": 3}}
    result, _ = swept(tmp_path, diver="Thick", axes=axes, show=["deep_margin", "shallow_margin"])
    thick = build_divers(config_with(diver="Thick", axes=axes))["Thick"]
    expected = [(np.nan, np.nan), (0, 0), escape_margins(replace(thick, target_depth=6))]
    found = np.transpose([result["shallow_margin"], result["deep_margin"]])
    np.testing.assert_array_equal(found, expected)


def test_only_a_margin_in_show_changes_what_is_computed_and_it_counts_in_the_sizes():
    def plan(axes=DEPTHS, **keys):
        return SweepPlan("mine", config_with(diver="Thin", axes=axes, **keys))

    assert plan(show=["period", "outcome"]).inputs == plan().inputs
    assert plan(show=["deep_margin", "period"]).inputs == plan(show=["deep_margin"]).inputs
    assert plan(show=["deep_margin"]).inputs != plan().inputs
    many = {"delay": {"start": 1, "stop": 2, "points": 2000}}
    assert [len(plan(many, **keys).chunks) for keys in ({}, {"show": ["deep_margin"]})] == [1, 5]
    plane = many | {"linear_drag": {"start": 1, "stop": 2, "points": 2000}}
    with pytest.raises(InputError, match="with the margins"):
        plan(plane, show=["deep_margin"])


@pytest.mark.parametrize("further", [{}, {"linear_drag": {"start": 5, "stop": 9, "points": 3}}])
def test_with_more_axes_each_diver_has_their_own_maps(tmp_path, further):
    axes = {
        "target_depth": {"start": 20, "stop": 30, "points": 3},
        "delay": {"start": 1, "stop": 2, "points": 2},
    }
    names = ["Dry", "Thin", "D1", "D2", "Thick"]
    result, figure = swept(tmp_path, diver=names, axes=axes | further, show=["abscissa"], horizon=9)
    maps = [ax.images[0].get_array().T for ax in figure.axes if ax.images]
    expected = np.moveaxis(result["abscissa"], -1, 1) if further else result["abscissa"]
    np.testing.assert_array_equal(maps, expected.reshape(-1, 3, 2))
    assert layout_faults(figure) == []


@pytest.mark.parametrize(
    "keys",
    [{"diver": []}, {"diver": ["D1", "D1"]}, {"diver": ["D1", "Nobody"]}, {"show": ["swing"]}],
)
def test_a_fault_names_its_key(keys):
    with pytest.raises(InputError, match=rf"sweeps\.mine\.{next(iter(keys))}"):
        SweepPlan("mine", config_with(**{"diver": "D1", "axes": DEPTHS} | keys))
