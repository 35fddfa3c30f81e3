"""Files saved with a release still open, whole. Never edit them: add a folder for a new format."""

import json
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
import xarray

from porpoise.config.figures import COMPUTED, inputs_of
from porpoise.config.load import load_config
from porpoise.files import netcdf
from porpoise.pipeline.job import Job
from porpoise.sweeps.plan import SweepPlan
from project import Project
from scripts_in_process import script

RESULTS = sorted(Path(__file__).parent.glob("format_*/*.nc"))
HANDS_OVER = """
import porpoise

module paper:
    snakefile: porpoise.snakefile()

use rule * from paper

use rule plot_sensitivity from paper with:
    input: result={old!r}
"""


def as_released(inputs):
    """Without the key that results have since gained."""
    inputs = deepcopy(inputs)
    for keys in inputs["divers"].values():
        del keys["polytropic_reference"]
    return inputs


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_result_and_config_open_whole(path):
    config, result = load_config(path.parent), netcdf.read(path)
    with xarray.open_dataset(path) as saved:
        assert result.variables.keys() == saved.variables.keys()
        for name, variable in saved.variables.items():
            np.testing.assert_array_equal(result[name], variable.values)
        inputs = {name: json.loads(saved.attrs[name]) for name in saved.attrs["inputs"].split()}
    assert result.inputs == inputs

    for keys in inputs["divers"].values():
        for unused in COMPUTED[path.stem].without:
            keys.pop(unused, None)
    assert as_released(inputs_of(path.stem, config)) == inputs


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("format_*/sweeps/*.nc")))
def test_sweep_opens_whole_and_its_config_still_gives_it(path):
    upgrade_step = {"divers": {"D1": {"polytropic_reference": "surface"}}}  # see CHANGELOG.md
    plan = SweepPlan(path.stem, load_config(path.parent.parent, [], upgrade_step))
    result = netcdf.read(path)
    assert as_released(plan.inputs) == result.inputs
    points = script("compute/sweep_chunk")["compute"](Job(plan.inputs), plan.chunks[0])
    for name in result.variables.keys() - result.inputs["settings"]["axes"].keys():
        np.testing.assert_allclose(points[name], result[name].ravel(), rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sweep", "dives", "logbook", "laws"])
def test_other_results_open_whole(name):
    (path,) = Path(__file__).parent.glob(f"format_*/others/{name}.nc")
    result = netcdf.read(path)
    with xarray.open_dataset(path) as saved:
        assert result.variables.keys() == saved.variables.keys()
        for variable in saved.variables:
            np.testing.assert_array_equal(result[variable], saved[variable].values)


@pytest.mark.slow
def test_a_plot_that_is_handed_an_earlier_result_says_so(tmp_path):
    old = Path(__file__).parent / "format_1/sensitivity.nc"
    study = Project.study(tmp_path, HANDS_OVER.format(old=str(old)))
    said = study.run("sensitivity", succeeds=False)
    assert "has no variable 'as_published'. If an earlier release wrote it" in said
    assert "Traceback" not in said
