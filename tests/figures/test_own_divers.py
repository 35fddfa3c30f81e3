"""The scripts, on divers other than the paper's."""

from functools import cache

import numpy as np
import pytest

from crews import AWKWARD_LABELS, CREWS, crew, small_config
from layout import advice_on, drawn_texts, layout_faults
from porpoise.config.figures import AUDITS, FIGURES
from porpoise.config.load import load_config
from porpoise.config.slices import parameters_of
from porpoise.files import netcdf
from porpoise.files.table import read_table, write_table
from porpoise.pipeline.job import Job
from project import ROOT
from scripts_in_process import compute, draw, script

pytestmark = pytest.mark.filterwarnings("error")

# Each crew is drawn in the figures that it puts to the test.
CASES = [
    *[(crew, name) for crew in ("long names", "divergent") for name in FIGURES],
    *[("twelve", name) for name in FIGURES if FIGURES[name].every_diver],
    *[("shallow", name) for name in ("open_loop", "regimes", "robustness")],
    ("overdamped", "early_warning"),
    ("undamped", "robustness"),
    *[(crew, name) for crew in ("valves", "dead band") for name in FIGURES | AUDITS],
    *[(crew, name) for crew in ("long names", "divergent", "shallow") for name in AUDITS],
    *[("twelve", name) for name in AUDITS if AUDITS[name].every_diver],
    *[("overdamped", f"audit/{name}") for name in ("breathing", "warning", "order")],
    *[("undamped", f"audit/{name}") for name in ("amplitude", "stability")],
]


@cache
def result_for(crew, name):
    return compute(name, CREWS[crew]())


@pytest.mark.slow
@pytest.mark.parametrize(("crew", "name"), CASES)
def test_figure_is_drawn_from_its_file_with_no_text_lost_or_covered(crew, name, tmp_path):
    netcdf.write(result_for(crew, name), tmp_path / "result.nc")
    figure = draw(name, netcdf.read(tmp_path / "result.nc"), CREWS[crew]())
    assert layout_faults(figure) == []
    assert advice_on(figure) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crew", "name", "statement"),
    [
        ("divergent", "bifurcation", "weak: kappa_p is 0.5066, not above 1"),
        ("divergent", "early_warning", "no onset"),
        ("divergent", "sensitivity", "no onset"),
        ("shallow", "complexity", "pool: the diver reaches the surface"),
        ("sluggish", "audit/amplitude", "their step is too long"),
        ("valves", "stability_chart", "stiff: linear results hold only for swings too small"),
        ("valves", "audit/escape", "the saddles do not apply"),
        ("valves", "audit/amplitude", "the valves limit the cycle"),
        ("dead band", "sensitivity", "for rest outside the dead band"),
        ("divergent", "audit/breathing", "does not hover"),
        ("divergent", "audit/escape", "left out where it is no edge"),
        ("overdamped", "audit/breathing", "no resonance"),
        ("long names", "audit/waveform", "no cycle at a delay of 2 s"),
    ],
)
def test_a_result_without_meaning_says_why(crew, name, statement):
    assert statement in " ".join(result_for(crew, name).notes)


def test_a_lost_diver_leaves_the_others_their_numbers():
    assert np.isfinite(result_for("divergent", "complexity")["entropy"]).tolist() == [False, True]


def test_noise_free_records_show_their_ties():
    still = {"noise": 0, "divers": {"run": {"initial_error": 0}}}
    result = compute("complexity", small_config(complexity=still))
    assert (result["entropy"][0], result["tie_share"][0]) == (0, 1)
    assert "equal values" in result.notes[0]


@pytest.mark.parametrize("name", [name for name in FIGURES if FIGURES[name].every_diver])
def test_appending_a_diver_leaves_the_others_as_they_were(name):
    config = small_config()
    before = compute(name, config)
    config["divers"]["A0"] = config["divers"]["D2"] | {"delay": 1.1, "target_depth": 25.0}
    after = compute(name, config)
    assert after["diver"].tolist() == ["D1", "D2", "D3", "D4", "A0"]
    for key, variable in before.variables.items():
        kept = after[key][:4] if "diver" in variable.dimensions else after[key]
        np.testing.assert_array_equal(kept, variable.values)


def test_labels_are_drawn_as_typed():
    figure = draw("complexity", result_for("twelve", "complexity"), CREWS["twelve"]())
    texts = [text.replace("\n", " ") for text, _ in drawn_texts(figure)]
    for label in AWKWARD_LABELS:
        assert any(text.endswith(label.replace("$", r"\$")) for text in texts)
    assert any(text.startswith("_hidden") for text in texts)  # legends drop these by default


def rows_of(crew):
    config = CREWS[crew]()
    labels = {name: keys.pop("label") for name, keys in config["divers"].items()}
    return [script("report/divers")["describe"](Job(config), *diver) for diver in labels.items()]


@pytest.mark.slow
def test_labels_stay_text_in_tables(tmp_path):
    write_table(tmp_path / "table", rows_of("twelve"))
    labels = [row["label"] for row in read_table(tmp_path / "table")]
    assert labels[:5] == [label.replace("=1+1", "'=1+1") for label in AWKWARD_LABELS]
    config = CREWS["twelve"]()
    job = Job(config | {"divers": parameters_of(config["divers"], config)})
    write_page = script("report/divers")["write_divers_page"]
    write_page(tmp_path / "page", job, rows_of("twelve"), tmp_path / "table")
    assert "100% &lt;b&gt;bold&lt;/b&gt;" in (tmp_path / "page").read_text(encoding="utf-8")


def test_a_divergent_diver_has_no_critical_delay_or_period(tmp_path):
    write_table(tmp_path / "table", rows_of("divergent"))
    row = read_table(tmp_path / "table")[0]
    assert (row["regime"], row["critical_delay"], row["period"]) == ("divergent", "", "")
    assert float(row["abscissa"]) > 0
    assert "no onset" in row["note"]


def test_with_valves_the_linear_columns_stand_and_the_escape_errors_do_not():
    stiff, plain = rows_of("valves")
    assert stiff["critical_delay"] == plain["critical_delay"]
    assert np.isnan([stiff["shallow_escape"], stiff["deep_escape"]]).all()
    assert "escape errors do not apply" in stiff["note"]


def test_with_a_dead_band_the_recovery_is_to_the_state_of_rest():
    config = CREWS["dead band"]()
    config["early_warning"]["recovery"]["run"]["initial_error"] = 1e-4
    result = compute("early_warning", config)
    for name in "recovery_rate", "corrected_recovery_rate":
        assert result[name] == pytest.approx(result["predicted_rate"], rel=2e-3)


def test_the_audit_of_the_indicators_is_drawn_with_no_noise_at_all():
    config = small_config(early_warning={"stationary": {"noise": 0}})
    assert layout_faults(draw("audit/warning", compute("audit/warning", config), config)) == []


def test_a_title_clears_the_factor_over_an_axis_of_tiny_values():
    config = small_config(regimes={"hover": {"initial_error": 1e-7}})
    figure = draw("regimes", compute("regimes", config), config)
    assert "1e\N{MINUS SIGN}8" in [text for text, _ in drawn_texts(figure)]
    assert not [pair for pair in layout_faults(figure) if "(b)" in str(pair)]


def test_a_kick_across_the_dead_band_still_has_a_recovery_rate():
    config = CREWS["dead band"]()
    config["divers"]["vague"]["polytropic_reference"] = "surface"
    config["early_warning"]["recovery"]["run"]["initial_error"] = -1.2
    result = compute("early_warning", config)
    # The prediction is for the deep state of rest, and the run ends at the shallow one.
    assert 0.002 < abs(result["recovery_rate"][0] / result["predicted_rate"][0] - 1) < 0.05


def envelope_of(**keys):
    config = crew({"X": keys})
    config["envelope"] = load_config(ROOT / "config")["envelope"]
    return compute("envelope", config)


def test_no_start_of_a_shallow_diver_is_cut_off_by_the_stop_margin():
    result = envelope_of(target_depth=5.0, suit_gas=0.003)
    assert result.flagged("fate", "bounded").sum() == 1090
    assert result["deep_limit"] == 16
    assert result.flagged("fate", "bounded")[..., result["initial_error"] > 0].all()


def test_starts_that_only_seem_bounded_are_counted():
    result = envelope_of(proportional_gain=3e-4)
    assert result["lost_later"] == 49
    assert result.flagged("final_fate", "kept").sum() == 1  # the neutral state itself
