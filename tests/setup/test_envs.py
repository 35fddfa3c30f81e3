"""envs/run, and the ways in which people come to start it."""

import os
import runpy
import shutil
import subprocess
import sys

import pytest

import installers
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


def test_uv_is_told_where_pip_would_look(tmp_path):
    listing = f"""\
:env:.index-url='https://mirror.example/simple'
global.index-url='https://other.example/simple'
global.cert='/site/ca.pem'
install.find-links='\\n{tmp_path}\\n{tmp_path}/gone'
download.no-index='true'
"""
    assert installers.uv_settings(listing)[1] == {
        "UV_INDEX_URL": "https://mirror.example/simple",
        "UV_FIND_LINKS": tmp_path.as_uri(),
        "SSL_CERT_FILE": "/site/ca.pem",
    }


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
