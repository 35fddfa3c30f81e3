"""With the paper's inputs a figure also has the paper's values, and with any others it has not."""

import numpy as np
import pytest

from edited import Edited, config_with
from layout import drawn_texts
from porpoise.audit.verdicts import departures
from porpoise.config.edits import edits
from porpoise.config.figures import AUDITS, inputs_of
from porpoise.config.load import load_config
from porpoise.experiments.as_published import add_as_published
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from project import ROOT
from scripts_in_process import compute, draw

EARLIER_CONFIGS = sorted(ROOT.glob("tests/released/format_*"))


@pytest.mark.parametrize(
    ("name", "curves", "words"),
    [
        ("bifurcation", ["amplitude"], ["The paper's fit: slope 0.06342", "$R^2$ = 0.9455"]),
        ("envelope", [], ["The paper's: 80.1%", "Kept: 84.2%"]),
        ("complexity", ["ramp_entropy", "ramp_complexity"], ["The paper's values"]),
        ("early_warning", ["autocorrelation", "recovery_rate"], ["The paper's: +0.87"]),
        ("sensitivity", [], ["+0.198", "\N{MINUS SIGN}0.196", "+0.182", "\N{MINUS SIGN}0.010"]),
        ("robustness", ["response", "hover_entropy"], ["The paper's undamped corner, 0.0201 Hz"]),
    ],
)
def test_the_papers_curves_and_numbers_are_in_view(paper, name, curves, words):
    result = netcdf.read(paper.path / f"results/{name}.nc")
    figure = draw(name, result, config_with(""))
    drawn = [line.get_ydata() for ax in figure.axes for line in ax.lines]
    for curve in curves:
        assert any(np.array_equal(values, result[curve]) for values in drawn)
    said = " ".join(text for text, _ in drawn_texts(figure))
    assert [each for each in words if each not in said] == []


@pytest.mark.parametrize(
    ("edit", "is_papers"),
    [
        ("divers: {D1: {label: Mine, dead_band: 0, delay: 3}, D3: {delay: 9}}", True),
        ("envelope: {horizon: 30}, roles: {hover: D2}", True),
        ("divers: {D1: {linear_drag: 13}}", False),
        ("roles: {baseline: D3}", False),
        ("constants: {water_density: 1000}", False),
        ("bifurcation: {transient: 0.5}", False),
    ],
)
def test_only_a_figures_own_inputs_count(edit, is_papers):
    result = Result(inputs=inputs_of("bifurcation", config_with(edit)))
    add_as_published(result, "bifurcation")
    assert result["as_published"] == is_papers


@pytest.mark.slow
def test_a_fifth_diver_takes_nothing_from_the_papers_four(paper):
    five = "Thin", "D1", "D2", "D3", "D4"
    edited = Edited("envelope", "divers: {D3: {delay: 3.6}}", five)
    has_papers = ["paper" in ax.get_title("left") for ax in edited.figure.axes]
    assert has_papers == [False, True, True, False, True]

    result = compute("complexity", config_with("", five))
    papers = netcdf.read(paper.path / "results/complexity.nc")
    np.testing.assert_array_equal(result["published_entropy"], [np.nan, *papers["entropy"]])
    assert result["as_published"]
    assert not result["diver_as_published"].any()  # `entropy` has other seeds now


@pytest.mark.parametrize("folder", EARLIER_CONFIGS, ids=lambda path: path.name)
def test_an_earlier_releases_runaway_is_still_the_papers(folder):
    config = load_config(folder)
    assert config["regimes"]["runaway"]["initial_error"] == -12
    assert [key for key in edits(config) if key.startswith("regimes")] == []


@pytest.mark.parametrize(("start", "differences"), [(-12, 0), (-11, 1)])
def test_the_audit_judges_the_paper_with_the_runaways_start_by_either_key(start, differences):
    config = config_with(f"regimes: {{runaway: {{initial_error: {start}}}}}")
    results = {name[len("audit/") :]: Result(inputs=inputs_of(name, config)) for name in AUDITS}
    assert len(departures(results)) == len(edits(config)) == differences
