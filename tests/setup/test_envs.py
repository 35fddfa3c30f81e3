"""envs/run, and the ways in which people come to start it."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from project import ROOT


@pytest.mark.parametrize(
    ("typed", "run"),
    [
        ("snakemake --cores", "snakemake --cores all"),
        ("snakemake -c check -n", "snakemake -c all check -n"),
        ("snakemake --cores --dry-run", "snakemake --cores all --dry-run"),
        ("snakemake --cores all all", "snakemake --cores all all"),
        ("snakemake --cores 2", "snakemake --cores 2"),
        ("python -c pass", "python -c pass"),
    ],
)
def test_cores_with_no_value_means_all(typed, run):
    assert runpy.run_path(ROOT / "envs/run")["with_cores"](typed.split()) == run.split()


@pytest.mark.parametrize(
    ("typed", "setup", "expected"),
    [
        ("--cores all check", None, False),
        ("--printshellcmds", None, False),
        ("--executor slurm", None, True),
        ("--profile mine", None, True),
        ("--prof=mine", None, True),
        ("--workflow-profile mine", None, True),
        ("check", "variable", True),
        ("check", "sbatch", True),
        ("check", "default profile", True),
    ],
)
def test_the_slurm_plugin_is_added_wherever_a_profile_could_ask_for_it(
    tmp_path, monkeypatch, typed, setup, expected
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine" if setup == "variable" else "")
    if setup == "sbatch":
        (tmp_path / "sbatch").touch(mode=0o755)
    if setup == "default profile":
        (tmp_path / "profiles/default").mkdir(parents=True)
    may_use_slurm = runpy.run_path(ROOT / "envs/run")["may_use_slurm"]
    assert may_use_slurm(["snakemake", *typed.split()]) is expected


def test_the_slurm_plugin_is_new_enough_for_the_option_that_the_manual_advises():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (plugin,) = map(Requirement, project["optional-dependencies"]["slurm"])
    pins = (ROOT / "envs/requirements-slurm.txt").read_text()
    assert re.search(rf"{plugin.name}==(\S+)", pins)[1] in plugin.specifier
    assert "2.0.99" not in plugin.specifier  # which lacks --slurm-status-command


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_ignores_the_environment_in_either_place_and_as_a_link(tmp_path):
    shutil.copy(ROOT / ".gitignore", tmp_path)
    (tmp_path / ".venv").symlink_to("elsewhere")
    (tmp_path / ".venv-porpoise").mkdir()
    (tmp_path / ".venv-porpoise/made-by-porpoise.json").touch()
    subprocess.run(["git", "init"], cwd=tmp_path, check=True)
    status = subprocess.check_output(["git", "status", "--porcelain"], cwd=tmp_path, text=True)
    assert status == "?? .gitignore\n"


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_has_unix_line_endings_whatever_git_is_set_to(tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "origin/envs")
    (tmp_path / "origin/envs/run").chmod(0o755)  # which a ZIP may have lost
    shutil.copy(ROOT / ".gitattributes", tmp_path / "origin")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in "init", "add .", "commit -m .", "-c core.autocrlf=true clone . ../clone":
        subprocess.run([*git, *command.split()], cwd=tmp_path / "origin", check=True)
    started = subprocess.run([tmp_path / "clone/envs/run"], capture_output=True, text=True)
    assert started.stderr.startswith("Usage: envs/run")


def test_the_readme_says_how_to_start_without_the_run_bit(tmp_path):
    assert "`python3 envs/run" in (ROOT / "README.md").read_text(encoding="utf-8")
    copied = shutil.copyfile(ROOT / "envs/run", tmp_path / "run")
    started = subprocess.run([sys.executable, copied], capture_output=True, text=True)
    assert started.stderr.startswith("Usage: envs/run")


@pytest.mark.slow
def test_the_model_runs_with_the_compiler_switched_off():
    program = (
        "import porpoise, dataclasses; diver = porpoise.load_divers('config')['D4'];"
        "diver = dataclasses.replace(diver, inflate_rate=1e-3, polytropic_index=1.2);"
        "print(porpoise.simulate(diver, 9, initial_error=1, breathing_volume=1e-4,"
        "breathing_frequency=0.2).error[-1], porpoise.simulate_ensemble(diver, 1).outcome)"
    )
    slow, fast = (
        subprocess.check_output(
            [sys.executable, "-W", "error", "-c", program],
            cwd=ROOT,
            env=os.environ | {"NUMBA_DISABLE_JIT": disabled},
        ).split()
        for disabled in "10"
    )
    assert [*map(float, slow)] == pytest.approx([*map(float, fast)], abs=1e-12)
