"""Sweeps in real Snakemake runs."""

import os
import re
import signal
import subprocess
import time

import pytest
import xarray

from interrupts import heeding_ctrl_c
from project import ROOT, Project

pytestmark = pytest.mark.slow

SMALL = """
sweeps:
  gain_and_depth:
    chunk_points: 10
    axes: {proportional_gain: {points: 6}, target_depth: {points: 5}}
  valves_and_error:
    axes:
      valve_rate: {start: 1e-4, stop: 2e-4, points: 2}
      initial_error: {start: 0.5, stop: 1.5, points: 2}
"""
RESULT = "results/sweeps/gain_and_depth.nc"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """One whose sweep was interrupted after a chunk, and then resumed."""
    folder = tmp_path_factory.mktemp("sweeps")
    (folder / "small.yaml").write_text(SMALL)
    project = Project.copy(ROOT, folder, options=("--configfile", "small.yaml"))
    command, log = project.command(RESULT, cores=1), folder / "interrupted.log"
    with (
        log.open("w") as said,
        heeding_ctrl_c(),
        subprocess.Popen(command, cwd=folder, stderr=said, start_new_session=True) as run,
    ):
        # Snakemake reports a job as finished just before it stops counting it as one to clean up.
        while run.poll() is None and log.read_text().count("Computing chunk") < 2:
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGINT)
    project.interrupted = log.read_text()
    project.kept = list(project.outputs())
    project.resumed = project.run("sweeps", "--rerun-incomplete")  # as the manual says
    return project


def chunks_begun(said):
    return re.findall(r"Computing chunk (\d) of the sweep gain_and_depth", said)


def test_an_interrupted_sweep_keeps_its_finished_chunks(project):
    # A job that starts just after the signal misses it and writes its chunk. Snakemake may then
    # keep that chunk or make it again, so only the finished and the missing ones are certain.
    count = project.interrupted.count("Finished jobid")
    assert 1 <= count < 3
    finished = set(chunks_begun(project.interrupted)[:count])
    missing = {
        n for n in "012" if f"results/sweeps/gain_and_depth.chunks/{n}.bin" not in project.kept
    }
    resumed = set(chunks_begun(project.resumed))
    assert finished.isdisjoint(missing)
    assert finished.isdisjoint(resumed)
    assert missing <= resumed
    assert sorted(project.outputs()) == [
        f"{folder}/sweeps/{name}.{suffix}"
        for folder, suffixes in (("figures", ["pdf", "png"]), ("results", ["html", "nc"]))
        for name in ("gain_and_depth", "valves_and_error")
        for suffix in suffixes
    ]


def test_a_resumed_sweep_has_the_values_of_an_uninterrupted_one(project, tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL)
    uninterrupted = Project.copy(ROOT, tmp_path, options=project.options)
    uninterrupted.run(RESULT)
    resumed = xarray.load_dataset(project.path / RESULT)
    xarray.testing.assert_equal(resumed, xarray.load_dataset(tmp_path / RESULT))


def test_the_second_example_is_built_at_its_full_size(tmp_path):
    """The manual's blocks build the first."""
    Project.study(tmp_path).run("figures/sweeps/valves_and_error.png")
    with xarray.open_dataset(tmp_path / "results/sweeps/valves_and_error.nc") as data:
        assert data.outcome.shape == (200, 201)
        assert {0, 1} <= set(data.outcome.values.flat)


def test_the_example_loses_a_linearly_stable_diver(project):
    with xarray.open_dataset(project.path / "results/sweeps/valves_and_error.nc") as data:
        assert (data.abscissa < 0).all()
        assert data.outcome.values.tolist() == [[0, 1], [0, 0]]
        assert data.valve_rate.units == "m3/s"


def test_only_a_changed_sweep_reruns(project):
    assert "Nothing to be done" in project.run(
        "sweeps", "-n", "--config", "divers={D2: {delay: 3}}"
    )
    plan = project.run("sweeps", "-n", "--config", "sweeps={gain_and_depth: {horizon: 99}}")
    assert plan.count("of the sweep gain_and_depth") == 3
    assert "the sweep valves_and_error" not in plan


def test_the_report_has_the_sweeps(project):
    said = project.run("sweeps", "--report", "report.html")
    assert "(WARNING" not in said
    assert (
        "valve_rate: 0.0001 to 0.0002, 2 points, log" in (project.path / "report.html").read_text()
    )


def test_an_undefined_diver_stops_the_sweeps_and_nothing_else(project):
    missing = "--config", "sweeps={gain_and_depth: {diver: D9}}"
    said = project.run("sweeps", *missing, succeeds=False)
    assert "'D9', who is not defined" in said
    assert "Traceback" not in said
    assert "Drawing figures/regimes" in project.run("--dry-run", *missing)


def test_an_edit_to_the_solver_is_seen_though_the_chunks_are_gone(project):
    solver = project.path / "scripts/porpoise/kernel/motion.py"
    before, stat = solver.read_bytes(), solver.stat()
    solver.write_bytes(before + b"# Restored from a backup.\n")
    os.utime(solver, (1e9, 1e9))
    plan = project.run("sweeps", "--dry-run")
    solver.write_bytes(before)
    os.utime(solver, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert plan.count("Computing chunk") == 4
