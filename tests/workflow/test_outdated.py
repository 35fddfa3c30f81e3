"""No outdated result passes for a current one, whatever has become of Snakemake's record."""

import os
import shutil

import pytest

from project import ROOT, Project

pytestmark = pytest.mark.slow

SLOWER = "config/divers.yaml", "delay: 2.0 ", "delay: 4.0 "
TABLE = {"results/divers.tsv", "results/divers.html"}
CLAIMS = {"results/claims.tsv", "results/claims.html"}


@pytest.fixture
def project(checked, tmp_path):
    return checked.clone(tmp_path / "copy")


def assert_slower(project):
    row = project.table("divers")["D1"]
    assert (row["regime"], round(float(row["abscissa"]), 3)) == ("porpoising", 0.136)


def test_an_edit_is_seen_without_the_record_and_check_fails(project):
    project.edit(*SLOWER)
    rebuilt = project.rerun("divers", "check", "--keep-going", succeeds=False)
    assert_slower(project)
    assert rebuilt == project.outputs().keys() - {
        f"results/{name}.nc" for name in ("open_loop", "bifurcation", "early_warning")
    }
    assert "differs: stability_chart.D1.period" in project.said


@pytest.mark.parametrize(
    "options", [("--rerun-triggers", "mtime"), ("--rerun-triggers", "code"), ()], ids=str
)
def test_an_override_is_seen_under_any_triggers_and_is_named_in_a_line(project, options):
    said = project.run("divers", *options, "--config", "divers={D1: {delay: 4}}")
    assert_slower(project)
    assert "Reason: divers.D1.delay was 2.0, is 4.0" in said.splitlines()
    assert "effective_mass" not in said


def test_an_edit_is_seen_after_the_metadata_is_cleaned_up(project):
    project.run("divers", "--force")
    project.run("--cleanup-metadata", *TABLE)
    project.edit(*SLOWER)
    project.run("divers")
    assert_slower(project)


def test_an_older_result_that_is_copied_back_is_rebuilt(checked, project):
    project.edit(*SLOWER)
    project.run("divers")
    shutil.copy2(checked.path / "results/divers.tsv", project.path / "results")
    assert "Reason: results/divers.tsv is not the file that was written" in project.run("divers")
    assert_slower(project)


def test_current_results_are_kept_whatever_their_times(project):
    """As in a clone, where git gives each file the time at which it was checked out."""
    for age, file in enumerate(sorted(project.outputs().values())):
        os.utime(file, (1e9 + age, 1e9 + age))
    assert project.rerun("divers", "check") == set()


def test_a_forced_job_still_reruns_those_after_it(project):
    rebuilt = project.rerun("claims", "--forcerun", "compute_sensitivity")
    assert rebuilt == {"results/sensitivity.nc", *CLAIMS}


def test_a_dry_run_changes_nothing(project):
    def state():
        files = (project.path / "results").iterdir()
        return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in files}

    before = state()
    project.edit(*SLOWER)
    assert "divers.D1.delay was 2.0, is 4.0" in project.run("all", "check", "--dry-run")
    assert state() == before


def test_a_result_of_the_last_release_is_rebuilt(checked, project):
    shutil.copy(ROOT / "tests/released/format_1/sensitivity.nc", project.path / "results")
    (project.path / "results/.sensitivity.nc.stamp").unlink()
    assert project.rerun("check") == {"results/sensitivity.nc", *CLAIMS}
    assert "Reason: results/sensitivity.nc has no stamp" in project.said
    assert project.contents() == checked.contents()


def test_touch_vouches_for_nothing(project):
    project.edit(*SLOWER)
    said = project.run("divers", "check", "--touch")
    assert "numbers match" not in said
    assert said.splitlines()[-1].startswith("Outdated until you ask for them: results/claims.html")

    said = project.run("check", "--allowed-rules", "check", succeeds=False)
    assert "results/regimes.nc: divers.D1.delay was 2.0, is 4.0" in said
    assert "results/open_loop.nc:" not in said
    assert said.splitlines()[-1].startswith("check gave no verdict: an option")
    assert "numbers match" not in said
    project.run("divers")
    assert_slower(project)


def test_an_edit_that_keeps_a_modules_size_and_time_is_run(project):
    module = project.path / "scripts/porpoise/pages/render.py"
    project.run("divers", "--force", env={"PYTHONDONTWRITEBYTECODE": ""})
    times = module.stat().st_atime_ns, module.stat().st_mtime_ns
    project.edit(module, "MINUS SIGN", "POUND SIGN")
    os.utime(module, ns=times)
    assert "Reason: scripts/porpoise/pages/render.py has changed" in project.run("divers")
    assert ">£0.3854<" in (project.path / "results/divers.html").read_text(encoding="utf-8")


def test_the_tally_is_that_of_the_folder_that_was_built(checked, project, tmp_path):
    elsewhere = Project(tmp_path, project.options)
    said = elsewhere.run("claims", "-s", project.path / "Snakefile", "-d", project.path)
    assert said.splitlines()[-1] == checked.tally
