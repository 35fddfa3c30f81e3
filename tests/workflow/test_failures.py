import os
import signal
import subprocess
import time

import pytest

from porpoise import InputError
from porpoise.files import netcdf
from porpoise.files.atomic import replacing
from project import ROOT, SMALL, Project

TARGET = "results/regimes.nc"


@pytest.fixture
def project(tmp_path):
    return Project.copy(ROOT, tmp_path, options=("--configfile", str(SMALL)))


@pytest.mark.slow
def test_a_run_killed_while_writing_leaves_no_output_and_goes_on(project):
    stall = "(Path('writing').touch(), __import__('time').sleep(60))\n        for name, variable"
    project.edit("scripts/porpoise/files/netcdf.py", "for name, variable", stall)
    with subprocess.Popen(project.command(TARGET), cwd=project.path, start_new_session=True) as run:
        while run.poll() is None and not (project.path / "writing").exists():
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGKILL)
    assert list(project.outputs()) == ["results/.regimes.nc.draft"]

    project.edit("scripts/porpoise/files/netcdf.py", stall, "for name, variable")
    project.run("--unlock")
    project.run(TARGET, "--rerun-incomplete")
    assert list(project.outputs()) == [TARGET]
    assert netcdf.read(project.path / TARGET)["final_depth"][0] == pytest.approx(15, abs=1e-3)


@pytest.mark.slow
def test_a_blow_up_is_an_error_that_names_the_step(project):
    said = project.run(
        TARGET, "--config", "regimes={runaway: {steps_per_delay: 1}}", succeeds=False
    )
    assert "step of 2 s" in said
    assert "Traceback" not in said
    assert "a step of 2 s" in (project.path / "logs/compute_regimes.log").read_text()
    assert not project.outputs()


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def write_half():
        with replacing(tmp_path / "file") as draft:
            draft.write_text("ne")
            raise OSError("disk full")

    (tmp_path / "file").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_an_unreadable_result_is_named(tmp_path, monkeypatch):
    (tmp_path / "broken.nc").write_text("not NetCDF")
    with pytest.raises(InputError, match=r"broken\.nc: .*Delete it"):
        netcdf.read(tmp_path / "broken.nc")
    with monkeypatch.context() as later_release:
        later_release.setattr(netcdf, "FORMAT_VERSION", 99)
        netcdf.write(netcdf.Result(), tmp_path / "newer.nc")
    with pytest.raises(InputError, match=r"newer\.nc: .*format 1"):
        netcdf.read(tmp_path / "newer.nc")
