"""Stamps under the features of Snakemake that move a rule's files or change them."""

import shutil
import subprocess
import sys

import pytest

from porpoise.study.start import STUDY_SNAKEFILE
from project import Project

pytestmark = pytest.mark.slow

SLOWER = "config/divers.yaml", "delay: 2.0 ", "delay: 4.0 "
MODULE = """
import porpoise
module m:
    snakefile: porpoise.snakefile()
    config: config
use rule * from m
"""
SWAP = 'use rule plot_sensitivity from m with:\n    input: result="{}"\n'
FIGURE, RESULT = "figures/sensitivity.png", "results/sensitivity.nc"
AXES = "{proportional_gain: {points: 2}, target_depth: {points: 6}}"
SWEEP = "sweeps={gain_and_depth: {chunk_points: 1, axes: " + AXES + "}}"


def test_in_storage_a_build_is_checked_kept_and_redone_after_an_edit(paper, tmp_path):
    project = paper.clone(tmp_path / "project").in_storage(tmp_path / "storage")
    for file in [*project.storage.glob("*/*sensitivity*"), *project.storage.glob("*/*claims*")]:
        file.unlink()
    assert project.run("all", "check").splitlines()[-2:] == [
        f"Open {project.storage}/results/index.html to see the results.",
        "134 of 134 numbers match the paper",
    ]
    assert not (project.path / "results").exists()
    said = project.run()
    assert "Nothing to be done" in said
    assert said.splitlines()[-1] == "134 of 134 numbers match the paper"

    shutil.rmtree(project.path / ".snakemake")
    project.edit(*SLOWER)
    assert "Reason: divers.D1.delay was 2.0, is 4.0" in project.run("divers")
    assert project.table("divers")["D1"]["regime"] == "porpoising"


def test_nodes_that_share_no_inputs_or_outputs(tmp_path):
    project = Project.study(tmp_path / "study").in_storage(tmp_path / "storage")
    (submit := tmp_path / "submit").write_text('#!/bin/sh\nsh "$1" >&2\necho $$\n')
    submit.chmod(0o755)
    project.options += (
        *("--executor", "cluster-generic", "--cluster-generic-submit-cmd", str(submit)),
        *("--jobs", "1", "--seconds-between-status-checks", "1"),
        *("--remote-job-local-storage-prefix", str(tmp_path / "node")),
        *("--shared-fs-usage", "persistence", "software-deployment", "sources", "source-cache"),
    )
    assert FIGURE in project.rerun("sensitivity")
    assert project.rerun("sensitivity") == set()
    project.edit("config/divers.yaml", "delay: 2.0 ", "delay: 2.2 ")
    assert "divers.D1.delay was 2.0, is 2.2" in project.run("sensitivity", "--dry-run")


def test_each_change_of_a_rules_inputs_reruns_it(paper, tmp_path):
    study = Project.study(tmp_path, MODULE)
    for folder in "results", "figures":
        shutil.copytree(paper.path / folder, tmp_path / folder)
    original = study.contents()
    (tmp_path / "other").mkdir()
    shutil.copy(tmp_path / RESULT, tmp_path / "other")
    shutil.copy(tmp_path / RESULT, tmp_path / "mine.nc")

    (tmp_path / "Snakefile").write_text(MODULE + SWAP.format("other/sensitivity.nc"))
    assert FIGURE in study.rerun(FIGURE)
    (tmp_path / "Snakefile").write_text(MODULE + SWAP.format("mine.nc"))
    assert FIGURE in study.rerun("all")
    assert "from mine.nc" in (tmp_path / "results/index.html").read_text()
    (tmp_path / "Snakefile").write_text(MODULE)
    assert study.rerun("all") == {FIGURE, "figures/sensitivity.pdf", "results/index.html"}
    assert study.contents() == original


def test_an_output_whose_temporary_input_is_gone_follows_an_edit(tmp_path):
    temporary = f'use rule compute_sensitivity from m with:\n    output: result=temp("{RESULT}"), '
    temporary += 'result_stamp=temp("results/.sensitivity.nc.stamp")\n'
    study = Project.study(tmp_path, MODULE + temporary)
    study.run("sensitivity")
    assert RESULT not in study.outputs()
    study.edit("config/divers.yaml", "delay: 2.0 ", "delay: 2.2 ")
    assert "Computing results/sensitivity.nc" in study.run("sensitivity", "--dry-run")


def test_a_studys_rule_gets_no_stamp_and_follows_an_edit_though_our_output_is_deleted(tmp_path):
    own = 'rule own:\n    input: rules.compute_sensitivity.output\n    output: "own.txt"\n'
    study = Project.study(tmp_path, STUDY_SNAKEFILE + own + '    shell: "echo {input} >{output}"\n')
    study.run("own")
    assert (tmp_path / "own.txt").read_text() == f"{RESULT}\n"
    (tmp_path / RESULT).unlink()
    study.edit("config/divers.yaml", "delay: 2.0 ", "delay: 2.2 ")
    assert study.rerun("own") == {RESULT}


def test_two_studies_share_a_cached_result_and_a_job_runs_in_a_shadow_folder(tmp_path):
    (tmp_path / "cache").mkdir()
    cached = {"env": {"SNAKEMAKE_OUTPUT_CACHE": str(tmp_path / "cache")}}
    Project.study(tmp_path / "first").run(RESULT, "--cache", "compute_sensitivity", **cached)
    shadow = 'use rule plot_sensitivity from m with:\n    shadow: "minimal"\n'
    second = Project.study(tmp_path / "second", MODULE + shadow)
    second.options = "--cache", "compute_sensitivity"
    assert FIGURE in second.rerun("sensitivity", **cached)
    assert (second.path / RESULT).is_symlink()
    assert "Nothing to be done" in second.run("sensitivity", **cached)


def test_deleting_all_output_deletes_the_stamps(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    project.run("--delete-all-output")
    assert [*project.path.glob("results/*"), *project.path.glob("figures/*")] == []


@pytest.mark.parametrize(("batch", "chunks"), [("1/2", 6), ("2/3", 4)])
def test_a_batch_computes_its_share_of_the_chunks(tmp_path, batch, chunks):
    options = "--batch", f"sweep_join={batch}", "--dry-run", "--config", SWEEP
    said = Project.study(tmp_path).run("results/sweeps/gain_and_depth.nc", *options)
    assert said.count("Computing chunk") == chunks


API = """
import pathlib, tempfile
from snakemake import api
from snakemake.settings import types
from porpoise.study.start import create_study

with tempfile.TemporaryDirectory() as folder, api.SnakemakeApi() as snakemake:
    create_study(study := pathlib.Path(folder))
    workflow = snakemake.workflow(
        types.ResourceSettings(cores=1), snakefile=study / "Snakefile", workdir=study
    )
    workflow.dag(types.DAGSettings(targets={"results/sensitivity.nc"})).execute_workflow()
    print((study / "results/sensitivity.nc").exists())
"""


def test_the_python_api_ends_quietly_after_its_folder_is_removed():
    done = subprocess.run([sys.executable, "-c", API], capture_output=True, text=True, check=True)
    assert done.stdout == "True\n"
    assert "Traceback" not in done.stderr


def test_a_snakemake_of_another_series_is_refused(tmp_path):
    later = 'import snakemake\nsnakemake.__version__ = "9.99.0"\n'
    study = Project.study(tmp_path, later + STUDY_SNAKEFILE)
    said = study.run("divers", succeeds=False)
    assert "snakemake==9.27" in said
    assert "Traceback" not in said
    assert not study.outputs()
