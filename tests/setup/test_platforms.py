"""Other processors, conda, and the releases that are supported."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pulp
import pytest
import yaml
from packaging.requirements import Requirement

from docs_text import page
from project import ROOT, Project


def test_the_supported_releases_are_the_same_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pythons = runpy.run_path(ROOT / "envs/run")["SUPPORTED_PYTHONS"]
    assert [name.split()[-1] for name in project["classifiers"]] == pythons
    assert project["requires-python"] == f">={pythons[0]}"
    (snakemake,) = (Requirement(r) for r in project["dependencies"] if r.startswith("snakemake"))
    (series,) = [f"9.{n}" for n in range(99) if f"9.{n}.5" in snakemake.specifier]
    assert f'startswith("{series}.")' in (ROOT / "Snakefile").read_text()
    assert f"{pythons[0]} to {pythons[-1]}, and Snakemake {series}" in page("machines")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a machine that cannot run that solver")
def test_a_build_does_without_a_solver_that_cannot_start(tmp_path):
    """As on an ARM Mac without Rosetta. A copy of PuLP has its solver for macOS in every place."""
    solvers = shutil.copytree(Path(pulp.__file__).parent, tmp_path / "site/pulp") / "solverdir/cbc"
    for solver in solvers.glob("linux/*/cbc"):
        shutil.copy(solvers / "osx/i64/cbc", solver)
    env = {"PYTHONPATH": str(tmp_path / "site"), "PATH": os.defpath}
    probe = "import pulp; pulp.LpProblem().solve()"
    failed = subprocess.run([sys.executable, "-c", probe], env=env, capture_output=True, text=True)
    assert "OSError" in failed.stderr
    study = Project.study(tmp_path / "study")
    assert "solver" not in study.run("divers", "results/sensitivity.nc", env=env)
    assert {"results/divers.tsv", "results/sensitivity.nc"} <= study.outputs().keys()


@pytest.mark.parametrize(
    ("system", "machine", "wanted"),
    [
        ("linux", "x86_64", True),
        ("darwin", "arm64", True),
        ("linux", "aarch64", False),
        ("darwin", "x86_64", False),
    ],
)
def test_tdscontrol_is_installed_only_where_it_has_a_wheel(system, machine, wanted):
    pin = re.search(r"(?m)^tdscontrol.*", (ROOT / "envs/requirements-dev.txt").read_text())[0]
    assert (
        Requirement(pin).marker.evaluate({"sys_platform": system, "platform_machine": machine})
        is wanted
    )


@pytest.mark.slow
def test_without_tdscontrol_only_the_comparisons_with_it_are_skipped(tmp_path):
    (tmp_path / "tdscontrol.py").write_text("raise ModuleNotFoundError(name='tdscontrol')")
    files = "tests/library/test_spectrum.py", "tests/library/test_against_jitcdde.py"
    command = [sys.executable, "-m", "pytest", "-v", "-n0", "-p", "no:cacheprovider", *files]
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    said = subprocess.check_output([*command, "-k", "spectrum"], cwd=ROOT, env=env, text=True)
    outcomes = re.findall(r"::(\S+) (PASSED|SKIPPED)", said)
    assert {(("tdscontrol" in name), outcome) for name, outcome in outcomes} == {
        (True, "SKIPPED"),
        (False, "PASSED"),
    }


def test_the_conda_file_names_conda_forge_alone():
    listed = yaml.safe_load((ROOT / "envs/conda/environment.yaml").read_text())
    assert listed["channels"] == ["conda-forge"]


@pytest.mark.slow
def test_real_conda_builds_the_environment_and_runs_a_studys_jobs(tmp_path, from_conda_forge):
    conda = shutil.which("conda") or from_conda_forge("conda") / "conda"
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/conda").symlink_to(conda)
    (tmp_path / "condarc").write_text("channels: [conda-forge]\ndefault_channels: [conda-forge]")
    env = {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}", "CONDARC": str(tmp_path / "condarc")}
    study = Project.study(tmp_path / "study")
    said = study.run("sensitivity", "--sdm", "conda", env=env)
    assert "Activating conda environment" in said
    assert "figures/sensitivity.png" in study.outputs()
