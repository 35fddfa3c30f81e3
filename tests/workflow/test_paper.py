"""The default target and `check`, at the paper's full size."""

import json
import re
import shutil
from decimal import Decimal

import pytest
import xarray
import yaml
from matplotlib.colors import to_hex

import porpoise
from layout import advice_on, drawn_texts, layout_faults
from porpoise.config.figures import FIGURES
from porpoise.config.load import load_config
from porpoise.files import netcdf
from project import ROOT, Project
from scripts_in_process import draw

PANELS = dict.fromkeys(FIGURES, "ab") | {
    "regimes": "abcdef",
    "envelope": "abcd",
    "early_warning": "abcd",
    "robustness": "abcd",
}


def figure_of(paper, name):
    return draw(name, netcdf.read(paper.path / f"results/{name}.nc"), load_config(ROOT / "config"))


def test_all_134_numbers_match(paper):
    assert paper.said.splitlines()[-1] == "134 of 134 numbers match the paper"
    rows = paper.table("claims").values()
    assert len(rows) == 134
    for row in rows:
        printed = Decimal(row["printed"])
        assert Decimal(row["computed"]).quantize(printed) == printed, row
        assert row["status"] == "match"


def test_check_passes(paper):
    assert paper.run("check").splitlines()[-1] == "134 of 134 numbers match the paper"


@pytest.mark.slow
def test_check_fails_and_names_the_numbers_when_a_diver_is_changed(paper, tmp_path):
    project = Project(shutil.copytree(paper.path, tmp_path / "copy"))
    project.edit("config/divers.yaml", "delay: 3.5", "delay: 3.6")
    project.edit("config/claims.tsv", "1.5951", "1.5952")
    project.edit("config/claims.tsv", "D2.rate", "D9.rate")
    tally = "127 of 134 numbers match config/claims.tsv"
    assert project.run("claims").splitlines()[-1] == tally

    said = project.run("check", succeeds=False)
    assert "differs: stability_chart.D3.period: printed 31.585, computed " in said
    assert "differs: open_loop.D1.stiffness: printed 1.5952, computed 1.5950" in said
    assert "missing: open_loop.D9.rate" in said
    assert "D4" not in said
    assert said.splitlines()[-1] == tally


def test_the_divers_at_a_glance(paper):
    rows = paper.table("divers")
    assert [row["regime"] for row in rows.values()] == ["hover"] * 2 + ["porpoising"] * 2
    expected = {
        "abscissa": "-0.385403",
        "critical_delay": "3.356996",
        "period": "27.812",
        "shallow_escape": "-9.878076",
        "deep_escape": "40.784424",
    }
    for column, value in expected.items():
        assert str(Decimal(rows["D1"][column]).quantize(Decimal(value))) == value


@pytest.mark.parametrize("name", FIGURES)
def test_result_describes_itself(paper, name):
    with xarray.open_dataset(paper.path / f"results/{name}.nc") as data:
        assert data.attrs["Conventions"].startswith("CF-")
        assert data.attrs["porpoise_version"] == porpoise.__version__
        assert data.attrs["format_version"] == 1
        assert "comment" not in data.attrs
        assert set(data.dims) == set(data.coords)
        for variable in data.variables.values():
            assert variable.attrs["units"]
            assert variable.attrs["long_name"]
        assert json.loads(data.attrs["divers"])["D1"]["effective_mass"] == 100
        assert json.loads(data.attrs["constants"])["water_density"] == 1025
        written = yaml.safe_load((ROOT / "config/config.yaml").read_text())[name]
        assert json.loads(data.attrs["settings"]).keys() == written.keys()


@pytest.mark.parametrize("name", FIGURES)
def test_figure_has_the_papers_panels_and_no_text_over_text(paper, name):
    assert (paper.path / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
    assert (paper.path / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    figure = figure_of(paper, name)
    letters = [text[1] for text, _ in drawn_texts(figure) if re.fullmatch(r"\(\w\)", text)]
    assert "".join(sorted(letters)) == PANELS[name]
    assert layout_faults(figure) == []
    assert advice_on(figure) == []


def test_marker_fill_shows_each_divers_own_stability(paper):
    chart = figure_of(paper, "stability_chart").axes[0]
    fills = [line.get_markerfacecolor() for line in chart.lines if line.get_marker() != "None"]
    assert [fill == "white" for fill in fills] == [False, False, True, True]
    assert len(chart.child_axes) == 1  # the inset on D1 and D2


def test_a_destabilizing_parameter_has_one_colour_in_both_panels(paper):
    abscissa, delay = figure_of(paper, "sensitivity").axes
    gain_a, gain_b, drag_b = abscissa.patches[0], delay.patches[0], delay.patches[1]
    assert gain_a.get_width() > 0 > gain_b.get_width()
    colours = [to_hex(bar.get_facecolor()) for bar in (gain_a, gain_b, drag_b)]
    assert colours[0] == colours[1] != colours[2]


def test_lint_is_clean(paper):
    assert "good condition" in paper.run("--lint")
