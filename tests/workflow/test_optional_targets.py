"""A small build of `audit` and of `sweeps`, whose full tests are slow."""

import xarray

from project import Project

AXES = "{proportional_gain: {points: 3}, target_depth: {points: 2}}"


def test_a_figure_of_each_is_built_and_the_rest_is_planned(tmp_path):
    study = Project.study(tmp_path)
    study.options = "--config", f"sweeps={{gain_and_depth: {{axes: {AXES}}}}}"
    figures = {"figures/audit/sensitivity.png", "figures/sweeps/gain_and_depth.png"}
    assert figures < study.rerun(*figures)
    sweep = xarray.load_dataset(tmp_path / "results/sweeps/gain_and_depth.nc")
    assert (sweep.critical_delay.diff("proportional_gain") < 0).all()
    plan = study.run("audit", "sweeps", "--dry-run")
    assert (plan.count("Drawing figures/audit/"), plan.count("Drawing figures/sweeps/")) == (7, 1)
