"""A figure added as docs/architecture.md says."""

import pytest

from project import ROOT, Project

pytestmark = pytest.mark.slow

COMPUTE = """
from porpoise import simulate
from porpoise.pipeline.job import run_compute
from porpoise.experiments.notes import note_caveats

def compute(job, result):
    note_caveats(job, result)
    run = simulate(job.playing("baseline"), **job.settings["run"])
    result.axis("time", run.time, "s", "time")
    result.add("depth", "time", run.depth, "m", "depth")

run_compute(compute, snakemake)
"""
PLOT = """
from porpoise.pipeline.plotting import run_plot

def draw(result, page):
    page.panels("a", 2)["a"].plot(result["time"], result["depth"])

run_plot(draw, snakemake)
"""
SETTINGS = "mine: {run: {horizon: 9, steps_per_delay: 9, initial_error: 1, initial_velocity: 0}}\n"


def test_it_is_built_sized_and_rerun_like_the_others(tmp_path):
    project = Project.copy(ROOT, tmp_path)
    (tmp_path / "scripts/compute/mine.py").write_text(COMPUTE)
    (tmp_path / "scripts/plot/mine.py").write_text(PLOT)
    (tmp_path / "workflow/report/mine.rst").write_text("My caption.")
    project.edit("config/config.yaml", "constants:", SETTINGS + "constants:")
    types = "class Mine(TypedDict):\n    run: RunKeys\n\n\nclass Config(TypedDict):\n    mine: Mine"
    project.edit("scripts/porpoise/config/schema.py", "class Config(TypedDict):", types)
    entry = 'FIGURES = {\n    "mine": Figure("Mine"),'
    project.edit("scripts/porpoise/config/figures.py", "FIGURES = {", entry)
    assert project.rerun("mine") == {"results/mine.nc", "figures/mine.png", "figures/mine.pdf"}

    endless = "mine={run: {horizon: 1e7, steps_per_delay: 100}}"
    assert "mine.run asks for 1e+07 s" in project.run("--config", endless, succeeds=False)
    project.edit(
        "scripts/porpoise/nonlinear/integrator.py", "import math", "import math  # An edit."
    )
    assert "scripts/porpoise/nonlinear/integrator.py has changed" in project.run(
        "mine", "--dry-run"
    )
