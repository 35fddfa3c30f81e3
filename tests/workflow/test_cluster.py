"""Jobs that wait in a queue while the project is edited, through the cluster-generic executor."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from project import ROOT, Project

pytestmark = pytest.mark.slow

SWEEP = """
sweeps:
  gain_and_depth:
    chunk_points: 3
    axes: {proportional_gain: {points: 2}, target_depth: {points: 3}}
"""
RESULT = "results/sweeps/gain_and_depth.nc"
CHUNKS = "results/sweeps/gain_and_depth.chunks"
# Runs a job at once. That of chunk 1 sees the project as a command has left it, until it ends.
SUBMIT = """#!/bin/sh
if grep -q 'chunk=1' "$1"; then
    cp -p {file} before
    {command}
    sh "$1" >&2
    cp -p before {file}
else
    sh "$1" >&2
fi
echo $$
"""
SLOWER = "sed 's/delay: 2.0 /delay: 4.0 /' before > config/divers.yaml"


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    (folder / "small.yaml").write_text(SWEEP)
    project = Project.copy(ROOT, folder, options=("--configfile", "small.yaml"))
    project.run(RESULT, "--notemp")
    return project


@pytest.fixture
def project(local, tmp_path):
    """With the first chunk done."""
    project = local.clone(tmp_path / "copy")
    for name in RESULT, f"{CHUNKS}/1.bin":
        (project.path / name).unlink()
    return project


def on_cluster(project, file, command, *targets, **options):
    submit = project.path / "submit"
    submit.write_text(SUBMIT.format(file=file, command=command))
    submit.chmod(0o755)
    executor = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "./submit"
    quickly = "--jobs", "1", "--seconds-between-status-checks", "1"
    return project.run(RESULT, *targets, *executor, *quickly, **options)


def test_a_node_computes_with_the_config_that_was_submitted(local, project, tmp_path):
    (tmp_path / "dive club").symlink_to(sys.prefix)  # so that Python's path has a space too
    project.python = str(tmp_path / "dive club" / Path(sys.executable).relative_to(sys.prefix))
    said = on_cluster(project, "config/divers.yaml", SLOWER, "divers")
    assert (project.path / "before").exists()
    assert project.contents()[RESULT] == local.contents()[RESULT]
    assert said.count("Submitted job") == 2  # and not the table
    assert project.table("divers")["D1"]["regime"] == "hover"


def test_a_node_without_the_submitted_config_says_that_it_changed(project):
    command = f"{SLOWER}; rm -r .snakemake/porpoise"
    said = on_cluster(project, "config/divers.yaml", command, succeeds=False)
    assert "config changed" in said
    assert list(project.outputs()) == [f"{CHUNKS}/0.bin"]


def test_a_node_refuses_code_that_was_edited_meanwhile(project):
    file = "scripts/porpoise/linear/hopf.py"
    said = on_cluster(project, file, f"echo {shlex.quote('# An edit.')} >> {file}", succeeds=False)
    assert re.search(f"code changed.*{file}", said)
    assert list(project.outputs()) == [f"{CHUNKS}/0.bin"]


def test_the_join_refuses_a_chunk_of_another_config(local, project, tmp_path):
    project.run(f"{CHUNKS}/1.bin", "--config", "divers={D1: {delay: 4}}")
    said = project.run(RESULT, "--allowed-rules", "sweep_join", succeeds=False)
    assert f"{CHUNKS}/1.bin: divers.D1.delay was 4.0, is 2.0" in said
    assert RESULT not in project.outputs()

    assert project.run(RESULT).count("Computing chunk") == 1
    assert project.contents() == {RESULT: local.contents()[RESULT]}
    shutil.rmtree(project.path / ".snakemake")
    other_split = "--config", "sweeps={gain_and_depth: {chunk_points: 2}}"
    assert project.rerun(RESULT, *other_split) == set()
