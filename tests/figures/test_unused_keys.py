"""A key that is left out of a job's inputs has no effect on its result."""

import numpy as np
import pytest

from crews import small_config
from porpoise.config.figures import COMPUTED, inputs_of
from porpoise.files.netcdf import Result
from porpoise.pipeline.job import Job
from porpoise.sweeps.plan import SweepPlan
from scripts_in_process import compute, script
from sweeping import axis


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in COMPUTED if COMPUTED[name].without == ["delay"]])
def test_a_figure_that_varies_the_delay_is_the_same_when_it_is_given_one(name):
    config = small_config()
    given = Result(name, inputs_of(name, config))
    given.inputs["divers"]["D1"]["delay"] = 7.0
    script(f"compute/{name}")["compute"](Job(given.inputs), given)

    result = compute(name, config)
    assert result.notes == given.notes
    for variable in given.variables.keys() - {"as_published"}:
        np.testing.assert_array_equal(result[variable], given[variable], err_msg=variable)


def test_a_sweep_does_not_depend_on_the_divers_own_value_of_an_axis():
    def inputs(**keys):
        sweeps = {"test": {"diver": "D1", "axes": {"target_depth": axis(10, 20, 2)}}}
        return SweepPlan("test", small_config(divers={"D1": keys}, sweeps=sweeps)).inputs

    assert inputs(target_depth=12) == inputs(target_depth=18)
    assert inputs(delay=2) != inputs(delay=3)


def test_an_audit_has_only_its_part_of_a_figures_settings():
    edited = small_config(regimes={"hover": {"horizon": 99}})
    assert inputs_of("audit/escape", edited) == inputs_of("audit/escape", small_config())
