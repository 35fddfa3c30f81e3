"""Studies that a release built still build. Never edit them: add a folder for each release."""

import shutil
from pathlib import Path

import pytest

from porpoise.claims.catalogue import kind_of
from project import Project

HERE = Path(__file__).parent
CONFIGS = {
    "618745b": "format_1",
    "e5f4fe4": "format_1_with_dives",
    "95a24fa": "format_1_with_accept",
    "87bd3f1": "format_1_with_own_diver",
}
SNAKEFILES = sorted(HERE.glob("studies/*/*.smk"))
ACCEPTED = HERE / "studies/95a24fa/accepted.smk"
pytestmark = pytest.mark.slow


def study_of(snakefile, folder):
    """With the config of its release, under the files of a folder that has its name."""
    release = HERE / CONFIGS[snakefile.parent.name]
    shutil.copytree(release, folder / "config", ignore=shutil.ignore_patterns("*.nc"))
    if (own_files := snakefile.with_suffix("")).is_dir():
        shutil.copytree(own_files, folder, dirs_exist_ok=True)
    shutil.copy(snakefile, folder / "Snakefile")
    study = Project(folder)
    study.draw_quickly()
    return study


@pytest.mark.parametrize(
    "snakefile",
    [snakefile for snakefile in SNAKEFILES if snakefile.stem != "accepted"],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_it_builds_once_and_passes_its_check(snakefile, paper, tmp_path):
    study = study_of(snakefile, tmp_path)
    said = study.run()
    assert study.outputs()
    assert said.count("Computing results/sensitivity.nc") <= 1
    assert "Nothing to be done" in study.run()

    # These save time. The stamps let `check` use one only if this study's config would give it.
    (tmp_path / "results").mkdir(exist_ok=True)
    for file in paper.path.glob("results/*.nc*"):
        if not (tmp_path / "results" / file.name).exists():
            shutil.copy(file, tmp_path / "results")
    assert study.run("check").splitlines()[-1] == "134 of 134 numbers match the paper"


def test_what_a_release_accepted_still_passes_and_can_be_accepted_again(tmp_path):
    """It has a `configfile:`, rows of its own, and a diver called long."""
    study = study_of(ACCEPTED, tmp_path)
    *_, gaps, verdict = study.run("study", "check").splitlines()
    assert verdict == "149 of 149 numbers match config/claims.tsv"
    assert "stability_chart.long.own_period" in gaps
    assert "results/divers.tsv" in gaps
    before = study.table("claims")

    assert "Changed" not in study.accept()
    assert "No claim covers" not in study.run("check")
    after = study.table("claims")
    replaced = before.keys() - after.keys()
    assert "complexity.D1.entropy" in replaced
    assert "bifurcation.fit_slope" in after  # D1 differs only in the delay, which the figure varies
    assert all(kind_of(name).drawn for name in replaced)  # each is one of the paper's shortcuts
    for name in before.keys() - replaced:
        row = before[name]
        assert float(after[name]["printed"]) == float(row["printed"])
        assert after[name]["tolerance"] == row["tolerance"]
        assert after[name]["computed"] == row["computed"]
    assert after["divers.long.regime"]["printed"] == "hover"


def test_the_shortcuts_that_a_release_accepted_for_an_own_diver_still_pass(tmp_path):
    study = study_of(HERE / "studies/87bd3f1/accepted.smk", tmp_path)
    assert study.run("check").splitlines()[-1] == "203 of 203 numbers match config/claims.tsv"


def test_an_overridden_output_takes_its_stamp_into_storage(tmp_path):
    study = study_of(HERE / "studies/e5f4fe4/protected_output.smk", tmp_path / "study")
    study.edit("Snakefile", "protected(", "str(")
    study = study.in_storage(tmp_path / "storage")
    study.run()
    assert (study.storage / "results/.sensitivity.nc.stamp").exists()
    shutil.rmtree(study.path / ".snakemake")
    assert "Nothing to be done" in study.run()
    study.edit("config/divers.yaml", "delay: 2.0 ", "delay: 2.2 ")
    assert "divers.D1.delay was 2.0, is 2.2" in study.run("--dry-run")
