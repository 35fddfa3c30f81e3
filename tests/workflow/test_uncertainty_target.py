"""The target `uncertainty` in a study, and its place beside a study's own rules."""

import pytest

from porpoise.study.start import STUDY_SNAKEFILE
from project import Project

pytestmark = pytest.mark.slow

GENERIC_RULE = """
rule as_table:
    input: "results/{name}.nc"
    output: "results/{name}.tsv"
    shell: "wc -c < {input} > {output}"

ruleorder: compute_uncertainty > as_table
"""


def test_it_is_built_accepted_and_then_checked(checked, tmp_path):
    study = checked.clone(tmp_path / "copy")
    assert study.rerun("uncertainty") == {
        *("results/uncertainty.nc", "results/uncertainty.tsv", "results/uncertainty.html"),
        *("figures/uncertainty.png", "figures/uncertainty.pdf"),
    }
    assert list(study.table("uncertainty")["D1"]) == [
        *("diver", "share_stable", "share_lost"),
        *("critical_delay_low", "critical_delay_median", "critical_delay_high"),
        *("peak_to_peak_low", "peak_to_peak_median", "peak_to_peak_high", "note"),
    ]
    assert "results/uncertainty.tsv" in study.run("check").partition("No claim covers")[2]

    study.accept()
    study.edit("config/config.yaml", "    linear_drag: 0.2", "    linear_drag: 0.6")
    assert "uncertainty.D1.critical_delay_low" in study.run("check", succeeds=False)


def test_outdated_and_without_claims_it_is_left_out_of_an_accept(checked, tmp_path):
    """Without its figure it is not renewed, and a build followed by `accept` must succeed."""
    study = checked.clone(tmp_path / "copy")
    study.run("divers", "results/uncertainty.tsv")
    study.edit("config/config.yaml", "    linear_drag: 0.2", "    linear_drag: 0.6")
    said = study.accept()
    assert "No claim covers results/uncertainty.tsv, which is outdated: " in said
    assert "linear_drag was 0.2, is 0.6" in said
    claims = (study.path / "config/claims.tsv").read_text()
    assert "divers.D1.regime" in claims
    assert "uncertainty." not in claims


def test_ruleorder_settles_a_studys_generic_rule(tmp_path):
    study = Project.study(tmp_path, STUDY_SNAKEFILE + GENERIC_RULE)
    assert "rule as_table" not in study.run("uncertainty", "--dry-run")
    assert "rule as_table" in study.run("results/regimes.tsv", "--dry-run")


def test_a_target_that_varies_the_rigid_volume_is_refused_and_no_other(tmp_path):
    study = Project.study(tmp_path)
    study.edit("config/config.yaml", "    delay: 0.2", "    rigid_volume: 0.2")
    study.edit(
        "config/config.yaml",
        "target_depth: {start: 10, stop: 30",
        "rigid_volume: {start: 0, stop: 1",
    )
    for target in "uncertainty", "sweeps":
        assert "Vary weight_excess instead" in study.run(target, succeeds=False)
    study.run("--dry-run")
