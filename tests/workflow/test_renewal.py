"""What has been built is kept current or named as outdated, and a user's edits to it are kept."""

import re
import shutil

import pytest

from project import ROOT, Project

pytestmark = pytest.mark.slow

SLOWER = "config/divers.yaml", "delay: 2.0 ", "delay: 3.6 "
SWEEPS = """
sweeps:
  gain_and_depth: {axes: {proportional_gain: {points: 2}, target_depth: {points: 2}}}
  valves_and_error: {axes: {valve_rate: {points: 2}, initial_error: {points: 2}}, chunk_points: 2}
"""
LONG_SWEEP = {
    "results/sweeps/valves_and_error.nc",
    "results/sweeps/valves_and_error.html",
    *(f"figures/sweeps/valves_and_error.{suffix}" for suffix in ("png", "pdf", "svg")),
}
SVG = "figures/sensitivity.svg"


def named(said, words="Outdated until you ask for them"):
    return set(" ".join(re.findall(f"^{words}: (.*)", said, re.MULTILINE)).split())


def planned(study, *arguments):
    return set(
        re.findall(
            r"(?:results|figures)/[\w/.]+",
            " ".join(re.findall(r"^Job \d+: .*", study.run(*arguments, "--dry-run"), re.MULTILINE)),
        )
    )


@pytest.fixture(scope="session")
def built(built_once, checked):
    """The default target and most optional ones, at a small size. Clone it."""

    def built(folder):
        study = checked.clone(folder / "copy")
        study.draw_quickly()
        (study.path / "sweeps.yaml").write_text(SWEEPS)
        study.options = *study.options, "sweeps.yaml"
        (study.path / "dives").mkdir()
        shutil.copy(ROOT / "tests/dives/samples/garmin_gaps.fit", study.path / "dives")
        files = SVG, "results/numbers.tex", "figures/sweeps/valves_and_error.svg"
        study.said = study.run("all", "uncertainty", "sweeps", "dives", *files)
        return study

    return built_once(built)


@pytest.fixture
def study(built, tmp_path):
    return built.clone(tmp_path / "copy")


def test_the_default_target_renews_all_that_was_built_but_a_long_sweep(built, study):
    assert "Outdated" not in built.said
    study.edit(*SLOWER)
    renewed = study.rerun()
    assert {SVG, "results/dives.html", "figures/sweeps/gain_and_depth.png"} < renewed
    assert 0.2 < float(study.table("uncertainty")["D1"]["share_stable"]) < 0.6
    numbers = (study.path / "results/numbers.tex").read_text()
    assert "{divers.D1.regime}{porpoising}" in numbers
    assert "uncertainty.D1" not in numbers  # until it has claims
    assert not renewed & LONG_SWEEP
    assert named(study.said) == LONG_SWEEP
    assert not [name for name in renewed if "audit" in name or "laws" in name]


def test_a_named_target_builds_only_itself_and_a_deleted_file_stops_a_renewal(study):
    study.edit(*SLOWER)
    (study.path / "figures/uncertainty.pdf").unlink()
    (study.path / "figures/regimes.svg").write_text("The user's own.")
    assert {"figures/uncertainty.png", "figures/regimes.svg"}.isdisjoint(planned(study))
    assert SVG in planned(study)

    assert study.rerun("divers") == {"results/divers.tsv", "results/divers.html"}
    without_the_delay = re.compile("open_loop|bifurcation|early_warning|/dives/")
    unchanged = set(filter(without_the_delay.search, study.outputs()))
    others = {"results/divers.tsv", "results/divers.html", "figures/regimes.svg"}
    assert named(study.said) == study.outputs().keys() - unchanged - others


def test_a_new_label_and_a_red_check_name_what_they_outdate(study):
    study.edit("config/divers.yaml", "Recreational wetsuit", "Mine")
    assert SVG in named(study.run("sensitivity"))
    study.edit("config/claims.tsv", "1.5951", "1.6")
    study.edit("config/claims.tsv", "4040.58", "1")
    said = study.run("check", succeeds=False)
    assert {SVG, "results/index.html", "results/numbers.tex"} < named(said)
    assert "results/regimes.nc" not in named(said)
    assert said.endswith("numbers match config/claims.tsv\n")


def test_outputs_whose_logs_or_sweep_are_gone_stop_no_build(study):
    shutil.rmtree(study.path / "dives")
    (study.path / "sweeps.yaml").write_text(SWEEPS.replace("chunk_points: 2", "diver: Gone"))
    assert study.rerun() == {"results/index.html"}  # which lists the edits to the config
    orphans = named(study.said, "Outdated, as this config cannot make them")
    assert orphans > LONG_SWEEP | {"results/dives.html", "figures/dives.png"}
    assert "figures/sweeps/gain_and_depth.png" not in orphans


def test_a_module_renews_only_what_was_built_under_its_prefix(study):
    module = """
import porpoise
module slow:
    snakefile: porpoise.snakefile()
    prefix: "slow"
use rule * from slow
rule study:
    default_target: True
    input: rules.all.input
"""
    (study.path / "Snakefile").write_text(module)
    shutil.rmtree(study.path / "scripts")
    assert "uncertainty" not in study.run("--dry-run")
    for folder in "results", "figures":
        shutil.move(study.path / folder, study.path / "slow" / folder)
    study.edit(*SLOWER)
    assert "Drawing slow/figures/uncertainty.png" in study.run("--dry-run")


def test_a_users_version_is_kept_each_time_and_a_dry_run_touches_nothing(tmp_path):
    study = Project.study(tmp_path)
    study.run(SVG)
    ours = study.contents()
    for number in 1, 2:
        (tmp_path / SVG).write_text(f"Touched up {number}")
        assert study.rerun(SVG, "--dry-run") == set()
        copy = f"figures/sensitivity.edited-{number}.svg"
        assert f"Your version of {SVG} is kept as {copy}" in study.run(SVG)
    copies = {f"figures/sensitivity.edited-{n}.svg": f"Touched up {n}".encode() for n in (1, 2)}
    assert study.contents() == ours | copies

    # A file that has only lost its stamp is written again as it was, and needs no copy.
    (tmp_path / "figures/.sensitivity.svg.stamp").unlink()
    assert study.rerun(SVG) == {SVG}
    assert "Your version" not in study.said
