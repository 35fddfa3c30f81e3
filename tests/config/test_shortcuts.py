"""For a user's own inputs, `accept` and numbers.tex have the values that the figures draw."""

import re
import shutil

import pytest

from edited import config_with
from porpoise.claims.accept import accepted, what_changed
from porpoise.claims.catalogue import KINDS, kind_of
from porpoise.claims.claims_file import read_claims_file
from porpoise.claims.lookup import catalogued, read_results
from porpoise.claims.shortcuts import drawn_id
from porpoise.config.figures import FIGURES
from project import ROOT, replace_once
from scripts_in_process import compute, script


@pytest.fixture(scope="module")
def papers(paper):
    files = [paper.path / f"results/{name}.nc" for name in FIGURES]
    return read_results([*files, paper.path / "results/divers.tsv"], ["D1", "D2", "D3", "D4"])


@pytest.fixture(scope="module")
def edited(papers):
    """The paper's results, with two of them from a D1 who damps harder and a slower D2."""
    config = config_with("divers: {D1: {derivative_gain: 1.0e-2}, D2: {delay: 2.1}}")
    return papers | {name: compute(name, config) for name in ("early_warning", "envelope")}


def quoted(results):
    text = script("report/numbers_tex")["numbers_tex"](results, [])
    return dict(re.findall(r"(?m)^\\porpoisedefine{(.*?)}{(.*)}{.*}{.*}%", text))


def test_every_value_of_the_catalogue_that_stands_for_a_shortcut_exists(papers):
    ids = {claim.id for claim in catalogued(papers)}
    drawn = {drawn_id(claim_id) for claim_id in ids} - {None}
    assert drawn <= ids
    assert {kind_of(each).id for each in drawn} == {kind.drawn for kind in KINDS} - {""}


def test_with_the_papers_inputs_every_id_is_a_number(papers):
    assert not [value for value in quoted(papers).values() if "Error" in value]


def test_a_wrong_shortcut_names_the_id_to_use_and_a_right_one_is_quoted(edited):
    values = quoted(edited)
    assert "early_warning.corrected_kendall.variance" in values["early_warning.kendall.variance"]
    assert float(values["early_warning.corrected_kendall.variance"]) == pytest.approx(0.8, abs=0.01)
    assert "divers.D1.deep_margin" in values["envelope.D1.deep_limit"]
    assert values["envelope.D3.deep_limit"] == "16.000"  # the paper's
    assert values["envelope.D1.bounded_fraction"].startswith(r"\PackageError")
    assert values["envelope.D2.bounded_fraction"] == "1.0000"  # as is the share that is kept


def test_accept_records_the_drawn_values_in_place_of_the_shortcuts(edited, tmp_path):
    file = shutil.copy(ROOT / "config/claims.tsv", tmp_path / "claims.tsv")
    replace_once(file, "share of the grid", "share of the grid\task Ann")
    old = read_claims_file(file)
    new = accepted(old, edited)
    ids = {claim.id for claim in new.claims}
    assert {"early_warning.kendall.variance", "envelope.D1.deep_limit"}.isdisjoint(ids)
    assert {"early_warning.corrected_kendall.variance", "envelope.D3.deep_limit"} < ids
    assert "envelope.D1.bounded_fraction" in ids  # for the sake of its remark
    said = "\n".join(what_changed(old, new))
    assert "Replaced 17 " in said
    assert "Dropped" not in said
