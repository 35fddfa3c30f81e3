"""The target `audit` at full size, against values from a separate calculation."""

import shutil
from decimal import Decimal

import numpy as np
import pytest
import xarray

from crews import CREWS
from layout import layout_faults
from porpoise import netcdf, simulate
from porpoise.config.load import load_config
from porpoise.paper.figures import AUDITS
from project import ROOT, Project
from scripts_in_process import compute, draw, script

pytestmark = pytest.mark.slow

# Each must come out to its last digit.
EXPECTED = {
    "order.published": "2.0",
    "order.ours": "4.0",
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
    "early_warning.last.predicted_rate": "0.003076",
    "early_warning.last.published_error": "0.21",
    "early_warning.recovery_error": "0.001",
    "porpoising.distortion": "0.024",
    "porpoising.entropy.cycle": "0.41",
    "cause.D3.derivative_gain": "-0.1482",
    "cause.D3.delay": "0.0332",
    "cure.D4.proportional_gain": "0.1595",
    "sensitivity.weight_excess.growth_rate": "-0.0013",
    "hopf.end_theta": "1.781949",
}


@pytest.fixture(scope="module")
def audited(paper, tmp_path_factory):
    project = Project(shutil.copytree(paper.path, tmp_path_factory.mktemp("audit") / "copy"))
    project.run("audit")
    return project


@pytest.fixture(scope="module")
def found(audited):
    return {name: float(row["value"]) for name, row in audited.table("audit").items()}


def result_of(project, name):
    return netcdf.read(project.path / f"results/audit/{name}.nc")


@pytest.mark.parametrize("name", EXPECTED)
def test_finding(found, name):
    assert str(Decimal(found[name]).quantize(Decimal(EXPECTED[name]))) == EXPECTED[name]


def test_the_papers_outputs_are_left_alone(paper, audited):
    assert paper.times().items() <= audited.times().items()


def test_the_authors_scheme_differs_from_ours_in_one_slope_alone(divers):
    without = script("compute/audit/order")["authors"](divers["D4"], 30, 10, 2.0, one_sided=False)
    ours = simulate(divers["D4"], 30, steps_per_delay=10, initial_error=2.0)
    assert without == pytest.approx(ours.error, abs=1e-13)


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
    assert page.count('<img src="data:image/png') == len(AUDITS)
    assert [page.count(f"<code>{name}</code>") for name in audited.table("audit")] == [
        1
    ] * page.count("<code>")


def test_a_finding_that_does_not_exist_is_empty_and_says_why():
    results = {name.partition("/")[2]: compute(name, CREWS["divergent"]()) for name in AUDITS}
    rows = {row["id"]: row for row in script("tables/audit")["rows_of"](results)}
    assert np.isnan(rows["amplitude.slope"]["value"])
    assert "no onset" in rows["amplitude.slope"]["note"]
    assert rows["escape.sound.deep"]["value"] == pytest.approx(40.784424)
