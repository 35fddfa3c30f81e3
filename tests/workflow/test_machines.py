"""The build on machines as people have them."""

import os
import re
import resource
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from project import ROOT, SMALL, Project

NO_LOCKS = """
#include <errno.h>
int flock(int file, int operation) { errno = ENOLCK; return -1; }
"""


@pytest.fixture
def project(tmp_path):
    return Project.copy(ROOT, tmp_path, options=("--configfile", str(SMALL)))


@pytest.mark.slow
def test_started_from_a_notebook(project):
    notebook = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    project.run("complexity", env=notebook)  # whose computation loads Matplotlib too, for ordpy
    assert "figures/complexity.png" in project.outputs()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="preloads a library")
def test_a_file_system_without_locks(project):
    library = str(project.path / "no_locks.so")
    compiler = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", library]
    subprocess.run(compiler, input=NO_LOCKS, text=True, check=True)
    env = {"LD_PRELOAD": library}
    probe = subprocess.run([sys.executable, "-c", "import fcntl; fcntl.flock(1, 2)"], env=env)
    assert probe.returncode
    project.run("regimes", env=env)
    assert "figures/regimes.png" in project.outputs()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("results/regimes.nc", "NetCDF: HDF error. The disk"),
        ("figures/sensitivity.png", "File too large"),
    ],
)
def test_a_file_that_cannot_be_written_is_named_with_the_cause(project, output, cause):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (51_200, 51_200))

    env = {"NUMBA_CACHE_DIR": str(project.path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    said = project.run(output, succeeds=False, env=env, preexec_fn=limit)
    assert f"cannot write {output}: {cause}" in said
    assert "Traceback" not in said
    assert project.outputs().keys() <= {"results/sensitivity.nc"}


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["study {2}", "{name} [final]"])
def test_a_study_at_a_path_with_braces(tmp_path, folder):
    study = Project.study(tmp_path / folder)
    study.run("sensitivity")
    assert "figures/sensitivity.png" in study.outputs()

    locks = study.path / ".snakemake/locks"
    locks.mkdir(exist_ok=True)
    (locks / "0.output.lock").write_text("figures/sensitivity.png\n")  # as another run holds it
    assert "cannot be locked" in study.run("sensitivity", "--force", succeeds=False)


@pytest.mark.slow
def test_a_clone_at_a_path_with_brackets_and_braces(tmp_path):
    clone = Project.copy(ROOT, tmp_path / "paper [final] {2}")
    clone.run("sensitivity")
    assert "figures/sensitivity.png" in clone.outputs()

    study = Project.study(tmp_path / "study", f"include: {str(clone.path / 'Snakefile')!r}")
    assert "figures/sensitivity.png" in study.run("sensitivity", "--dry-run")


def test_the_conda_file_has_the_pins_and_no_path():
    *_, listed = yaml.safe_load((ROOT / "envs/conda/environment.yaml").read_text())["dependencies"]
    pins = (ROOT / "envs/requirements.txt").read_text().splitlines()
    assert listed["pip"] == [pin for pin in pins if not pin.startswith("#")]


@pytest.mark.slow
def test_a_studys_container_copies_the_conda_file_from_within_the_study(tmp_path):
    conda = tmp_path / "conda"  # a stand-in, with one answer to all that Snakemake asks
    answer = '{"conda_prefix": "", "platform": "linux-64", "version": "25.1.1", "get": {}}'
    conda.write_text(f"#!/bin/sh\necho '{answer}'")
    conda.chmod(0o755)
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    said = Project.study(tmp_path).run("--containerize", env=env)
    (source,) = re.findall(r"^COPY (\S+)", said, re.MULTILINE)
    assert ".." not in Path(source).parts
    assert (tmp_path / source).read_text() == (ROOT / "envs/conda/environment.yaml").read_text()


@pytest.mark.slow
def test_a_home_that_cannot_be_written(tmp_path, monkeypatch):
    cache_setting = runpy.run_path(ROOT / "envs/run")["cache_setting"]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", "")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert cache_setting() == {}
    (tmp_path / "home").touch()  # which stops root too, as permissions do not
    assert "Summing up" in Project.study(tmp_path).run("divers", "-n", env=cache_setting())
