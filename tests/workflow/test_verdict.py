"""A green `check` has compared the numbers, with the config that the user meant."""

import pytest

from porpoise.pipeline.planner.closing import option_warnings
from project import Project

slow = pytest.mark.slow


@pytest.mark.parametrize(
    "options",
    [
        "--omit-from compute_envelope",
        pytest.param("--until compute_sensitivity", marks=slow),
        pytest.param("--until claims", marks=slow),
        pytest.param("--omit-from check --quiet all", marks=slow),
        pytest.param("--batch claims=1/2", marks=slow),
    ],
)
def test_a_check_that_is_left_out_fails_and_says_so(paper, tmp_path, options):
    project = paper.clone(tmp_path / "copy")
    project.edit("config/claims.tsv", "1.5951", "1.5952")
    said = project.run("check", *options.split(), succeeds=False)
    assert said.splitlines()[-1].startswith("check gave no verdict: an option")


@slow
def test_other_runs_that_leave_jobs_out_still_succeed(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    for arguments in "check --dry-run", "check --touch", "all", "check --summary":
        assert "verdict" not in project.run(*arguments.split(), "--omit-from", "compute_envelope")


@slow
def test_a_modules_check_is_held_to_its_verdict_too(tmp_path):
    module = "import porpoise\nmodule m:\n    snakefile: porpoise.snakefile()\n"
    study = Project.study(tmp_path, module + "use rule * from m as m_*\n")
    said = study.run("m_check", "--until", "m_compute_sensitivity", succeeds=False)
    assert said.splitlines()[-1].startswith("check gave no verdict")


def test_what_a_repeated_option_drops_is_named_above_the_verdict(paper, tmp_path):
    slower, same = "divers={D1: {delay: 4}}", "explorer={horizon: 300}"
    options = "--config", slower, "--config", same, "--replace-workflow-config"
    *lines, verdict = paper.clone(tmp_path / "copy").run("check", *options).splitlines()
    repeated, replaced = (line for line in lines if line.startswith("Warning: "))
    assert f"ignored '{slower}'" in repeated
    assert repeated.endswith(f"Write: --config '{slower}' '{same}'")
    assert "config/ still applies under --replace-workflow-config" in replaced
    assert verdict == "134 of 134 numbers match the paper"


@pytest.mark.parametrize(
    ("typed", "ending"),
    [
        ("--configfile a --configfiles b c -n", "ignored a. Write: --configfile a b c"),
        ("-C a=1 -c2 --config=b=2", "ignored a=1. Write: --config a=1 b=2"),
        ("--config a=1 b=2 --configfile a -c 2 --conda-prefix x", None),
        ("--config a=1 --config a=1 b=2", None),
    ],
)
def test_each_spelling_of_a_repeated_option(typed, ending):
    warnings = list(option_warnings(typed.split(), False))
    assert [warning.endswith(ending) for warning in warnings] == [True] * bool(ending)
