"""`porpoise accept` records current results, and `check` holds a study to them."""

import re
import shlex
import shutil
from dataclasses import replace

import pytest

from porpoise.claims.claims_file import read_claims
from porpoise.study.start import STUDY_SNAKEFILE
from project import ROOT, SMALL, Project

slow = pytest.mark.slow

DIVERS = "config/divers.yaml"
LAW = """\
import porpoise


@porpoise.law(damping=2.0)
def careful(t, seen, p):
    then = seen(p.delay)
    return p.proportional_gain * then.error + p.damping * p.derivative_gain * then.velocity
"""


@pytest.fixture(scope="session")
def accepted(built_once):
    """A study that was built with `--configfile`, and has accepted its results. Clone it."""

    def accepted(folder):
        study = Project.study(folder)
        shutil.copy(SMALL, folder / "small.yaml")
        study.options = "--configfile", "small.yaml"
        study.edit(DIVERS, "D1:", "D1: &wetsuit")
        study.run("claims", "divers")
        study.said = study.accept()
        return study

    return built_once(accepted)


@pytest.fixture
def study(accepted, tmp_path):
    return accepted.clone(tmp_path / "copy")


def refusal(study):
    """The message of an `accept` that fails, and has written nothing."""
    before = (study.path / "config/claims.tsv").read_bytes()
    with pytest.raises(SystemExit) as stop:
        study.accept()
    assert (study.path / "config/claims.tsv").read_bytes() == before
    return str(stop.value)


def follow_advice(study, message):
    command = re.search("Run `snakemake --cores all (.*)` first", message)[1]
    replace(study, options=()).run(*shlex.split(command))


def claims_of(study):
    return {claim.id: claim for claim in read_claims(study.path / "config/claims.tsv")}


def add_diver(study, name, keys=""):
    """At the end, since a diver's place in the list sets the seed of their noise."""
    with (study.path / DIVERS).open("a", encoding="utf-8") as file:
        file.write(f'  "{name}": {{<<: *wetsuit, {keys}}}\n')


def test_it_refuses_results_of_an_earlier_config_and_accepts_current_ones(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    project.edit(DIVERS, "delay: 2.0 ", "delay: 4.0 ")
    assert refusal(project).splitlines()[1:] == [
        "  divers.D1.delay was 2.0, is 4.0",
        "Run `snakemake --cores all results/claims.tsv results/divers.tsv` first",
    ]
    project.edit(DIVERS, "delay: 4.0 ", "delay: 2.0 ")
    assert "now has 232 claims.\nAdded 98: divers.D1.regime" in project.accept()

    shutil.rmtree(project.path / "results")
    assert "does not exist. Run `snakemake --cores all` first" in refusal(project)


@slow
def test_the_advice_has_the_last_builds_options_and_is_enough(accepted, study):
    assert "built with --configfile small.yaml. Give `check` the same." in accepted.said
    study.edit("small.yaml", "errors: {points: 11}", "errors: {points: 13}")
    said = refusal(study)
    assert "envelope.errors.points was 11, is 13" in said
    follow_advice(study, said)
    assert re.search(r"Changed \d+: envelope\.D1\.", study.accept())

    (study.path / "small.yaml").unlink()
    said = refusal(study)
    assert "--configfile small.yaml" in said
    assert "No such file" in said
    assert "Traceback" not in said


@slow
def test_values_from_the_command_line_hold_until_the_next_build(study):
    study.run("claims", "divers", "--config", "divers={D3: {compensator_capacity: 0.025}}")
    study.run("divers", "--dry-run")
    study.run("results/explorer.nc")  # which has no claims
    assert "divers.D3.deep_margin" in study.accept()
    study.run("divers")
    assert "divers.D3.compensator_capacity was 0.025, is 0.02" in refusal(study)


@slow
def test_a_snakefiles_own_config_is_seen(study):
    study.options = ()
    (study.path / "Snakefile").write_text('configfile: "small.yaml"\n' + STUDY_SNAKEFILE)
    study.run("claims")
    assert study.accept() == f"config/claims.tsv now has {len(claims_of(study))} claims.\n" + (
        "No value has changed.\n"
    )
    study.edit("Snakefile", "include:", 'config["divers"] = {"D2": {"delay": 1}}\ninclude:')
    assert re.search(r"divers.D2.delay was \S+, is 1.0", refusal(study))


@slow
def test_a_result_that_was_replaced_or_removed_is_refused(study):
    shutil.copy(ROOT / "tests/released/format_1/sensitivity.nc", study.path / "results")
    (study.path / "results/divers.tsv").unlink()
    said = refusal(study)
    assert "results/sensitivity.nc is not the file that was written" in said
    assert "results/divers.tsv is missing" in said


@slow
def test_a_build_of_check_alone_can_be_accepted(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    (project.path / "results/divers.tsv").unlink()
    assert "No claim covers the regimes and margins" in project.accept()
    assert "No claim covers results/divers.tsv" in project.run("check")


@slow
def test_claims_that_were_dropped_return(study):
    before = claims_of(study)
    weak = "proportional_gain: 3.1e-4"
    gain = re.search(r"proportional_gain: \S+", (study.path / DIVERS).read_text())[0]
    study.edit(DIVERS, gain, weak)
    study.run("claims")
    assert "bifurcation.critical_delay" in study.accept().partition("Dropped")[2]

    study.edit(DIVERS, weak, gain)
    study.run("claims")
    assert "bifurcation.critical_delay" in study.accept().partition("Added")[2].splitlines()[0]
    assert claims_of(study) == before


@slow
def test_a_changed_margin_or_regime_fails_and_is_named_first(study):
    study.options += "--config", "divers={D2: {compensator_capacity: 0.02}}"
    lines = study.run("check", succeeds=False).splitlines()
    assert any(line.startswith("differs: divers.D2.deep_margin: printed 30.851,") for line in lines)

    study.options = *study.options[:-1], "divers={D2: {delay: 5, proportional_gain: 2e-3}}"
    *_, regime, onset, _, _, _, _, rest, verdict = study.run("check", succeeds=False).splitlines()
    assert regime == "differs: divers.D2.regime: printed hover, computed porpoising"
    assert re.fullmatch(
        r"differs: divers.D2.critical_delay: printed 4.01853, computed [\d.]+", onset
    )
    assert re.fullmatch(r"and \d+ more, in results/claims.tsv", rest)
    assert re.fullmatch(r"\d+ of \d+ numbers match config/claims.tsv", verdict)


@slow
def test_a_law_is_checked_once_it_has_been_built_and_accepted(study):
    assert "laws" not in study.run("check")
    for example in study.path.glob("config/laws/*.py"):
        example.unlink()
    law = study.path / "config/laws/envelope.py"  # its result has the name of a figure's
    law.write_text(LAW)
    study.run("results/laws.tsv")
    assert "No claim covers results/laws.tsv." in study.run("check")

    study.accept()
    claims = claims_of(study)
    assert claims["laws.envelope.D1.critical_delay"].printed.startswith("4.21")
    tolerances = {
        "D1.critical_delay": "0.001",
        "D1.peak_to_peak": "0.001",
        "D4.peak_to_peak": "0.037",
        "D4.period": "0.59",
        "D1.deep_margin": "0.001",
    }
    assert {name: claims[f"laws.paper.{name}"].tolerance for name in tolerances} == tolerances
    assert "No claim covers" not in study.run("check")

    study.edit(law, "damping=2.0", "damping=1.9")
    assert "files.envelope.py was" in refusal(study)
    said = study.run("check", "--allowed-rules", "check", succeeds=False)
    assert "results/laws/envelope.nc: files.envelope.py was" in said
    assert study.rerun("check", succeeds=False) == {
        *("results/laws/envelope.nc", "results/laws.nc", "results/laws.tsv"),
        *("results/claims.tsv", "results/claims.html"),
    }
    assert "\ndiffers: laws.envelope.D1.critical_delay: printed 4.21" in study.said

    law.unlink()
    assert "\nmissing: laws.envelope.D1.critical_delay" in study.run("check", succeeds=False)
    assert "laws.envelope.D1.critical_delay" in study.accept().partition("Dropped")[2]


@slow
def test_what_came_after_accepting_is_named_above_a_green_verdict(study, tmp_path):
    add_diver(study, "New")
    axes = "{proportional_gain: {points: 2}, target_depth: {points: 2}}"
    study.options += "--config", f"sweeps={{gain_and_depth: {{axes: {axes}}}}}"
    study.run("results/sweeps/gain_and_depth.nc")
    row = "\nbifurcation.onset_period\t"
    study.edit("config/claims.tsv", row, f"{row}none\t\t\t\t")
    summary = tmp_path / "summary.md"
    *_, new, never, verdict = study.run(
        "check", env={"GITHUB_STEP_SUMMARY": str(summary)}
    ).splitlines()
    assert new.startswith("No claim covers the diver New; bifurcation.onset_period. `porpoise")
    assert never.startswith("No claim covers results/sweeps/gain_and_depth.nc.")
    assert re.fullmatch(r"(\d+) of \1 numbers match config/claims.tsv", verdict)
    assert f"{new}\n{never}" in summary.read_text()


@slow
def test_a_diver_of_any_name_is_checked(study):
    names = ["short", "long", "sine", "ramp_end", "Dr. No", "=x", "'=x"]
    for number, name in enumerate(names, 1):
        add_diver(study, name, f"delay: 2.{number}")
    study.run("claims")
    hopf_point = claims_of(study)["stability_chart.long.period"]
    study.accept()
    assert "No claim covers" not in study.run("check")

    claims = claims_of(study)
    assert claims["stability_chart.long.period"] == hopf_point
    assert len({claims[f"divers.{name}.abscissa"].printed for name in names}) == len(names)
    period = float(claims["divers.long.period"].printed)
    assert float(claims["stability_chart.long.own_period"].printed) == pytest.approx(
        period, abs=1e-3
    )

    study.edit(DIVERS, "delay: 2.1}", "delay: 3.1}")
    assert "differs: stability_chart.short.own_period" in study.run("check", succeeds=False)
    faulty = [name for name, row in study.table("claims").items() if row["status"] != "match"]
    assert all(".short." in name for name in faulty)
