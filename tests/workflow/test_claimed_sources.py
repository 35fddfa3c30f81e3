"""A study checks and quotes numbers from its sweeps, its modules and its own rules."""

import shutil

import pytest

from project import SMALL, Project

pytestmark = pytest.mark.slow

SNAKEFILE = """
import porpoise

configfile: "small.yaml"
configfile: "sweep.yaml"

include: porpoise.snakefile()

module slow:
    snakefile: porpoise.snakefile()
    config: {"divers": {"D1": {"target_depth": 20}}}
    prefix: "slow"

use rule * from slow as slow_*

rule best_gains:
    input: "gain.txt"
    output: "results/best_gains.tsv"
    shell: "(echo 'diver\\tgain'; echo D1'\\t'$(cat {input})) > {output}"
"""
SWEEP = """
sweeps:
  depth:
    diver: [D1, D4]
    axes: {target_depth: {start: 10, stop: 20, points: 3}}
    chunk_points: 4
"""
SOURCES = {
    "onset": "sweeps/depth.nc:critical_delay[D1, 15]",
    "gain": "best_gains.tsv:gain[D1]",
    "deeper": "../slow/results/divers.tsv:critical_delay[D1]",
}


@pytest.fixture(scope="session")
def with_sources(built_once, checked):
    """Built by asking for the claims alone, and then accepted. Clone it."""

    def with_sources(folder):
        study = Project.study(folder, SNAKEFILE)
        shutil.copytree(checked.path / "results", folder / "results")
        shutil.copy(SMALL, folder / "small.yaml")
        (folder / "sweep.yaml").write_text(SWEEP)
        (folder / "gain.txt").write_text("-0.25")
        study.edit("config/claims.tsv", "\tmeaning\n", "\tmeaning\tsource\n")
        with (folder / "config/claims.tsv").open("a") as claims:
            claims.writelines(f"{name}\t\t\t\t{source}\n" for name, source in SOURCES.items())
        study.run("claims", "divers")
        assert study.table("claims")["onset"]["status"] == "differs"
        study.accept()
        return study

    return built_once(with_sources)


@pytest.fixture
def study(with_sources, tmp_path):
    return with_sources.clone(tmp_path / "copy")


def test_the_claims_ask_for_their_files_and_are_checked_and_quoted(study):
    said = study.run("check", "results/numbers.tex")
    assert "No claim covers" not in said
    assert "Outdated until you ask for them: results/claims" not in said
    rows = study.table("claims")
    assert [rows[name]["printed"] for name in SOURCES] == ["3.35700", "-0.250000", "3.76141"]
    assert {name: rows[name]["source"] for name in SOURCES} == SOURCES
    assert rows["bifurcation.last_delay"]["source"] == "bifurcation.nc:delay[last]"
    assert "{onset}{3.35700}" in (study.path / "results/numbers.tex").read_text()
    assert "best_gains" not in study.run("slow/results/claims.tsv", "--dry-run")


def test_accept_refuses_an_outdated_file_and_check_sees_its_new_value(study):
    (study.path / "gain.txt").write_text("0.5")
    with pytest.raises(SystemExit, match="best_gains"):
        study.accept()
    assert "differs: gain: printed -0.250000, computed 0.5" in study.run("check", succeeds=False)
    study.edit("sweep.yaml", "stop: 20", "stop: 21")
    with pytest.raises(SystemExit, match=r"target_depth\.stop was 20"):
        study.accept()
    assert "no verdict" in study.run("check", "--allowed-rules", "check", succeeds=False)


def test_a_sweep_that_is_gone_is_missing_though_its_file_is_there(study):
    study.edit("sweep.yaml", "  depth:", "  other:")
    study.run("claims")
    assert study.table("claims")["onset"]["status"] == "missing"
    assert "Left onset as it was" in study.accept()
    assert "makes sweeps/depth.nc" in study.run("check", succeeds=False)


def test_sources_are_found_in_storage(study, tmp_path):
    study.edit("config/claims.tsv", SOURCES["gain"], "")  # the study's own rule has a local input
    study.edit("config/claims.tsv", "-0.250000", "none")
    study.in_storage(tmp_path / "storage").run("check")
