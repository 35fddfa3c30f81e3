"""The target `audit` at full size, against values from a separate calculation."""

import copy
import html
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
import xarray

from crews import CREWS, crew
from docs_text import page as manual
from layout import layout_faults
from porpoise import simulate
from porpoise.audit.points import POINTS
from porpoise.audit.quoted import quoted_values
from porpoise.audit.verdicts import departures, outcomes_of
from porpoise.config.figures import AUDITS
from porpoise.config.load import load_config
from porpoise.files import netcdf
from project import ROOT, SMALL, Project
from scripts_in_process import compute, draw, script
from write_audit import with_verdicts

pytestmark = pytest.mark.slow

# Each must come out to its last digit.
EXPECTED = {
    "order.published": "2.0",
    "order.ours": "4.0",
    "order.smooth": "4.0",
    "order.saturated": "2.0",
    "amplitude.slope": "0.214335",
    "amplitude.exponent": "1.00",
    "escape.D1.shallow": "-9.878076",
    "escape.D1.deep": "40.78",
    "escape.D2.deep": "30.85",
    "runaway.edge": "-8.70096",
    "runaway.surface_time": "10.643",
    "breathing.linear_resonance": "0.035090",
    "breathing.small_peak": "0.035",
    "breathing.peak": "0.018",
    "breathing.direct_response": "0.02536",
    "early_warning.variance_ratio": "13.891",
    "early_warning.variance_kendall.fixed": "1.000",
    "early_warning.variance_kendall.published": "0.80",
    "early_warning.runs.autocorrelation_kendall.fixed": "1.00",
    "early_warning.runs.variance_kendall.fixed": "1.00",
    "early_warning.last.predicted_rate": "0.003076",
    "early_warning.last.published_error": "0.21",
    "early_warning.recovery_error": "0.001",
    "porpoising.distortion": "0.024",
    "porpoising.entropy.cycle": "0.41",
    "cause.D3.derivative_gain": "-0.1482",
    "cause.D3.delay": "0.0332",
    "cure.D4.proportional_gain": "0.1595",
    "sensitivity.weight_excess.growth_rate": "-0.0013",
    "sensitivity.weight_excess.critical_delay": "0.0378",
    "hopf.end_theta": "1.781949",
}
VERDICTS = {
    "Order of convergence": "in part",
    "Amplitude law": "holds",
    "Escape": "holds",
    "Breathing": "in part",
    "Variance as a warning": "in part",
    "Recovery rate": "in part",
    "The shape of the cycle": "in part",
    "Why a diver porpoises": "in part",
    "Along the Hopf curve": "holds",
    "Weight excess": "in part",
}
# For each statement of each point, values under which its test must come out the other way.
OTHERWISE = [
    [{"order.published": 4}, {"order.smooth": 2}, {"order.ours": 2.1}],
    [
        {"amplitude.largest_multiplier": 1.001},
        {"amplitude.exponent": 0.5},
        {"amplitude.first.ratio": 0.22},
    ],
    [
        {"escape.mismatch": 1 / 51_842},
        {"escape.D4.shallow_by_runs": -9.8},
        {"escape.D1.shallow_by_runs": -9.5},
        {"escape.D2.deep_by_runs": 15},
    ],
    [
        {"breathing.linear_resonance": 0.016},
        {"breathing.peak": 0.035},
        {"breathing.direct_response": 0.2},
        {"breathing.largest_response": 0.5},
    ],
    [
        {"early_warning.runs.variance_kendall.fixed": 0.3},
        {"early_warning.runs.variance_kendall.fixed": 0.87},
    ],
    [{"early_warning.recovery_error": 0.21}, {"early_warning.last.published_error": 0.01}],
    [
        {"porpoising.entropy.matched_sine": 0.4},
        {"porpoising.distortion": 0.2},
        {"porpoising.entropy.matched_sine": 0.5},
    ],
    [{"cause.D4.proportional_gain": -0.1}, {"cure.D3.derivative_gain": -0.1}],
    [{"hopf.end_theta": 1.5}, {"hopf.rising_period": 0.9}, {"hopf.rising_size": 0.9}],
    [
        {"sensitivity.weight_excess.growth_rate": 0.001},
        {"sensitivity.weight_excess.critical_delay": -0.1},
    ],
]


@pytest.fixture(scope="module")
def found(audited):
    return {name: float(row["value"]) for name, row in audited.table("audit").items()}


def result_of(project, name):
    return netcdf.read(project.path / f"results/audit/{name}.nc")


@pytest.fixture(scope="module")
def results(audited):
    return {path.stem: netcdf.read(path) for path in audited.path.glob("results/audit/*.nc")}


def words_in(path):
    body = path.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.mark.parametrize("name", EXPECTED)
def test_finding(found, name):
    assert str(Decimal(found[name]).quantize(Decimal(EXPECTED[name]))) == EXPECTED[name]


def test_the_papers_outputs_are_left_alone(paper, audited):
    assert paper.times().items() <= audited.times().items()


def test_the_authors_scheme_differs_from_ours_in_one_slope_alone(divers):
    order = script("compute/audit/order")
    history = order["constant_history"](2.0, 10)
    without = order["authors"](divers["D4"], 30, history, one_sided=False)
    ours = simulate(divers["D4"], 30, steps_per_delay=10, initial_error=2.0)
    assert without == pytest.approx(ours.error, abs=1e-13)


def test_from_a_smooth_history_each_halving_of_the_step_gains_a_factor_of_16(audited):
    result = result_of(audited, "order")
    errors = result["error"][result["case"].tolist().index("smooth")]
    assert errors[:-1] / errors[1:] == pytest.approx(16, rel=0.05)


@pytest.mark.parametrize("frequency", [3.0, 1.0, 0.34])
def test_the_size_along_the_hopf_curve_is_that_of_a_long_run(audited, divers, frequency):
    curve = result_of(audited, "stability")
    at = np.abs(curve["frequency"] - frequency).argmin()
    d1 = divers["D1"]
    gain = d1.proportional_gain * curve["kappa_p"][at] / d1.groups.kappa_p
    past_onset = replace(d1, proportional_gain=gain, delay=1.01 * curve["theta"][at] / d1.rate)
    run = simulate(past_onset, 1e5, steps_per_delay=20, initial_error=0.02)
    amplitude = np.ptp(run.error[-run.error.size // 10 :]) / 2
    assert amplitude == pytest.approx(0.01 * curve["size"][at], rel=0.01)


def test_an_unstable_baseline_has_no_caption_of_an_empty_panel_and_no_other_points_note(tmp_path):
    study = Project.study(tmp_path)
    study.run("audit", "--configfile", str(SMALL), "--config", "roles={baseline: D4}")
    words = words_in(tmp_path / "results/audit.html")
    assert "steady response per litre" not in words
    assert "one parameter at a time" not in words
    assert "Hopf curve and its period" in words
    summary = words.partition("no guide to diving")[0]
    causes, _, boundary = summary.partition("8. Why")[2].partition("9. Along")
    assert "unstable already" in causes
    assert "unstable already" not in boundary
    assert "D4's curve ends" in boundary


def test_the_whole_branch_is_stable_and_ends_at_twice_the_printed_peak_to_peak(audited, found):
    branch = result_of(audited, "amplitude")
    assert (branch["trivial_error"] < (1 - branch["multiplier"]) / 100).all()
    assert found["amplitude.last.peak_to_peak"] / 2 == pytest.approx(0.55064, abs=5e-6)


def test_runs_find_the_exact_edges(found):
    assert found["escape.mismatch"] == 0
    assert found["escape.D2.shallow"] < -16  # outside the paper's window
    for edge in (f"escape.D{n}.{side}" for n in "1234" for side in ("shallow", "deep")):
        assert found[f"{edge}_by_runs"] == pytest.approx(found[edge], abs=1e-5)


@pytest.mark.parametrize("name", ["variance", "autocorrelation"])
def test_weak_noise_follows_the_exact_curve_and_the_papers_falls_below(audited, name):
    warning = result_of(audited, "warning")
    (low, _, high), exact = warning[name], warning[f"exact_{name}"]
    assert ((low[2] < exact[2]) & (exact[2] < high[2])).all()
    assert high[0, -1] < exact[0, -1]


def test_the_references_period_is_most_of_the_gap_in_entropy(found):
    cycle, matched, retimed, reference = (
        found[f"porpoising.entropy.{name}"]
        for name in ("cycle", "matched_sine", "retimed_reference", "reference")
    )
    assert matched == pytest.approx(0.42, abs=0.01)
    assert reference == pytest.approx(0.51, abs=0.01)
    assert reference - retimed > 0.8 * (reference - cycle)


@pytest.mark.parametrize("name", AUDITS)
def test_result_describes_itself_and_its_figure_is_legible(audited, name):
    with xarray.open_dataset(audited.path / f"results/{name}.nc") as data:
        assert "comment" not in data.attrs
        assert set(data.dims) == set(data.coords)
    result = netcdf.read(audited.path / f"results/{name}.nc")
    assert layout_faults(draw(name, result, load_config(ROOT / "config"))) == []


def test_the_report_has_the_audit_once_it_is_built(audited):
    said = audited.run("--report", "report.html")
    assert "(WARNING" not in said
    page = (audited.path / "report.html").read_text(encoding="utf-8")
    for name in [*(f"figures/{name}.png" for name in AUDITS), "results/audit.html"]:
        assert f'{name}": {{"name"' in page
    assert "least_excess: 0.001" in page


def test_the_page_has_each_figure_with_its_findings(audited):
    page = (audited.path / "results/audit.html").read_text(encoding="utf-8")
    assert page.count(' src="data:image/png') == len(AUDITS)
    assert re.findall("<small><code>(.*?)</code>", page) == list(audited.table("audit"))


def test_the_verdicts_on_the_paper(results):
    outcomes = outcomes_of(POINTS, results)
    assert {outcome.point.title: outcome.verdict for outcome in outcomes} == VERDICTS


def test_the_front_page_says_of_the_audit_what_it_finds(audited, results):
    said = "finds that the main conclusions hold, but that several explanations do not"
    assert said in words_in(audited.path / "results/index.html")
    tests = [test for outcome in outcomes_of(POINTS, results) for test in outcome.tests]
    assert {verdict for statement, verdict in tests if statement.in_abstract} == {"holds"}
    assert sum(verdict == "does not hold" for _, verdict in tests) > 2


@pytest.mark.parametrize("number", range(len(POINTS)))
def test_each_test_can_come_out_the_other_way(found, number):
    for statement, values in zip(POINTS[number].statements, OTHERWISE[number], strict=True):
        assert statement.passes(found | values) != statement.passes(found), statement.says


def test_a_verdict_follows_its_result_and_a_missing_number_gives_none(results):
    changed = copy.deepcopy(results)
    changed["order"].variables["order"].values[:] = 2.0, 2.0, 2.0, 4.0
    del changed["waveform"].variables["distortion"]
    verdicts = {outcome.point.title: outcome.verdict for outcome in outcomes_of(POINTS, changed)}
    changes = {"Order of convergence": "holds", "The shape of the cycle": "not tested"}
    assert verdicts == VERDICTS | changes


def test_one_setting_that_is_not_the_papers_withholds_every_verdict(results):
    changed = copy.deepcopy(results)
    changed["warning"].inputs["settings"]["seeds"] = 2
    assert departures(changed) == ["audit.warning.seeds was 32, is 2"]
    assert {outcome.verdict for outcome in outcomes_of(POINTS, changed)} == {None}


def test_the_page_opens_with_the_verdicts_and_has_the_papers_values(audited, results):
    words = words_in(audited.path / "results/audit.html")
    summary = words.partition("no guide to diving")[0]
    assert "Of 10 points in the paper, 3 hold and 7 hold in part" in summary
    for outcome in outcomes_of(POINTS, results):
        point = outcome.point
        saying = f"{point.paper} In {point.place} of the paper"
        assert f"{point.title} {saying} {outcome.finding} {outcome.verdict}" in summary
    assert "breathing.direct_response 0.026105 interpolated 0.02536" in words
    assert quoted_values().keys() <= audited.table("audit").keys()


def test_the_manual_has_the_same_sentences_and_verdicts(results):
    """docs/refresh rewrites them."""
    assert manual("audit") == with_verdicts(manual("audit"), results)


def test_no_two_rows_have_the_same_meaning(audited):
    meanings = [row["meaning"] for row in audited.table("audit").values()]
    assert len(set(meanings)) == len(meanings)


def test_other_divers_get_findings_with_reasons_for_the_gaps_and_no_verdict():
    results = {name.partition("/")[2]: compute(name, CREWS["divergent"]()) for name in AUDITS}
    rows = {row["id"]: row for row in script("report/audit")["rows_of"](results)}
    assert np.isnan(rows["amplitude.slope"]["value"])
    assert "no onset" in rows["amplitude.slope"]["note"]
    assert rows["escape.sound.deep"]["value"] == pytest.approx(40.784424)

    _, amplitude, escape, *_ = outcomes = outcomes_of(POINTS, results)
    assert amplitude.finding == "This could not be computed for these divers and settings."
    assert escape.finding.startswith("From rest, the margins of weak are ")
    assert {outcome.verdict for outcome in outcomes} == {None}


def test_a_diver_who_could_not_be_neutral_is_no_cause_and_no_cure():
    config = crew(
        {
            "deep": {"target_depth": 60.0, "suit_gas": 0.016, "delay": 3.4},
            "stop": {"target_depth": 5.0, "suit_gas": 0.003, "delay": 3.4},
        }
    )
    result = compute("audit/stability", config)
    assert np.isnan(result["swapped_abscissa"]).all()
    assert re.search(r"neutral: deep .*target_depth of stop", " ".join(result.notes))
    assert layout_faults(draw("audit/stability", result, config)) == []
