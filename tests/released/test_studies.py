"""Studies that a release built still build. Never edit them: add a folder for each release."""

import shutil
from pathlib import Path

import pytest

from project import ROOT, Project

HERE = Path(__file__).parent
CONFIGS = {"618745b": "format_1", "e5f4fe4": "format_1_with_dives", "c12e0d7": "format_1_with_laws"}
pytestmark = pytest.mark.slow


def study_of(snakefile, folder):
    """With the config of its release."""
    release = HERE / CONFIGS[snakefile.parent.name]
    shutil.copytree(release, folder / "config", ignore=shutil.ignore_patterns("*.nc"))
    shutil.copy(ROOT / "config/claims.tsv", folder / "config")
    shutil.copy(snakefile, folder / "Snakefile")
    return Project(folder)


@pytest.mark.parametrize(
    "snakefile",
    sorted(HERE.glob("studies/*/*.smk")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_it_builds_once(snakefile, tmp_path):
    study = study_of(snakefile, tmp_path)
    said = study.run()
    assert study.outputs()
    assert said.count("Computing results/sensitivity.nc") <= 1
    assert "Nothing to be done" in study.run()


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
