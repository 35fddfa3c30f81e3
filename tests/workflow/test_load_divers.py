"""`load_divers` in a study's own rule, and on a result."""

import shutil

import pytest

from edited import config_with
from porpoise import InputError, critical_delay, load_divers
from porpoise.config.figures import inputs_of
from porpoise.files import netcdf
from project import Project

RULE = """
rule delay:
    output: "delay.txt"
    params: python=sys.executable
    shell: "cd results && {params.python:q} ../delay.py > ../{output}"
"""
SCRIPT = """
import porpoise
for folder in None, "../config", "../other":
    print(porpoise.load_divers(folder)["D1"].delay)
"""
INCLUDING = """
import sys, porpoise
configfile: "mine.yaml"
include: porpoise.snakefile()
"""
TWO_MODULES = """
import sys, porpoise
module paper:
    snakefile: porpoise.snakefile()
module slow:
    snakefile: porpoise.snakefile()
    config: {"divers": {"D1": {"delay": 3}}}
    prefix: "slow"
use rule * from paper
use rule * from slow as slow_*
"""


def study_with(snakefile, folder):
    study = Project.study(folder, snakefile + RULE)
    (folder / "mine.yaml").write_text("divers: {D1: {delay: 4.0}}")
    (folder / "delay.py").write_text(SCRIPT)
    (folder / "results").mkdir()
    shutil.copytree(folder / "config", folder / "other")
    return study


@pytest.mark.slow
def test_a_job_gets_the_builds_divers_unless_it_names_another_folder(tmp_path):
    study_with(INCLUDING, tmp_path).run("delay")
    assert (tmp_path / "delay.txt").read_text().split() == ["4.0", "4.0", "2.0"]


@pytest.mark.slow
def test_a_build_with_several_configs_has_no_one_answer(tmp_path):
    assert "several configs" in study_with(TWO_MODULES, tmp_path).run("delay", succeeds=False)


def test_a_result_gives_its_divers_if_they_are_whole(paper, divers):
    assert load_divers(paper.path / "results/stability_chart.nc") == divers
    with pytest.raises(InputError, match="no whole divers"):
        load_divers(paper.path / "results/open_loop.nc")


def test_warming_gas_is_referred_to_the_target_and_in_an_earlier_result_to_the_surface(tmp_path):
    inputs = inputs_of("sensitivity", config_with("divers: {D1: {polytropic_index: 1.4}}"))
    netcdf.write(netcdf.Result("now", inputs), tmp_path / "now.nc")
    assert inputs["divers"]["D1"].pop("polytropic_reference") == "target"
    netcdf.write(netcdf.Result("earlier", inputs), tmp_path / "earlier.nc")
    onsets = [
        critical_delay(load_divers(tmp_path / f"{name}.nc")["D1"]) for name in ("now", "earlier")
    ]
    assert onsets == pytest.approx([3.346, 2.867], abs=5e-4)
