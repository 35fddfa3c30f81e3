"""A study's own style, a diver's colour, and figures as SVG."""

import re

import matplotlib
import pytest
from PIL import Image

from crews import small_config
from docs_text import code, page
from layout import layout_faults
from porpoise import InputError
from porpoise.drawing.page import render
from porpoise.drawing.style_file import read_style
from porpoise.paper.figures import diver_styles_of, inputs_of
from project import Project
from scripts_in_process import compute, draw, script

slow = pytest.mark.slow
PICTURES = {"figures/sensitivity.png", "figures/sensitivity.pdf"}


@pytest.fixture
def study(tmp_path):
    return Project.study(tmp_path)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("font.size 9", "is not of the form `key: value`"),
        ("font.sise: 9", "font.sise is not a setting of Matplotlib. Did you mean.*font.size"),
        ("font.size: large-ish", "font.size is 'large-ish', which Matplotlib refuses"),
        ("text.color: #333333", "write a colour as 0072b2"),
        ("text.usetex: True", "would read the divers' labels as commands"),
        ("backend: pdf", "not a matter of style"),
    ],
)
def test_a_bad_line_is_refused_with_its_number(tmp_path, line, fault):
    (tmp_path / "style").write_text(f"# A comment.\n\nlines.linewidth: 2\n{line}\n")
    with pytest.raises(InputError, match=rf"^\S*style:4: .*{fault}"):
        read_style(tmp_path / "style")


def test_a_style_is_read_as_matplotlib_reads_it(tmp_path):
    lines = ['text.color : "#333333"  # grey', "font.family: serif, DejaVu Sans", "axes.grid:True"]
    (tmp_path / "style").write_text("\n".join(lines))
    theirs = matplotlib.rc_params_from_file(tmp_path / "style", use_default_template=False)
    assert dict(matplotlib.RcParams(read_style(tmp_path / "style"))) == dict(theirs)


def test_a_fonts_name_may_be_copied_from_a_web_page(tmp_path):
    (tmp_path / "style").write_text("font.family: DejaVu\N{NO-BREAK SPACE}Sans", encoding="utf-8")
    assert read_style(tmp_path / "style") == {"font.family": "DejaVu Sans"}


def test_the_manuals_style_sets_the_font_the_sizes_and_the_width(tmp_path):
    (tmp_path / "style").write_text(code(page("studies"), "mplstyle"))
    config = small_config()
    figure = render(
        script("plot/sensitivity")["draw"],
        compute("sensitivity", config),
        diver_styles_of("sensitivity", config),
        read_style(tmp_path / "style"),
    )
    tick = figure.axes[0].get_xticklabels()[0]
    assert tick.get_fontname() == "STIXGeneral"
    assert tick.get_fontsize() == pytest.approx(7.5 * 9 / 8)
    assert figure.get_figwidth() == 6.7


def test_rows_of_text_stay_apart_in_a_larger_font():
    config = small_config(uncertainty={"draws": 4})
    figure = render(
        script("plot/uncertainty")["draw"],
        compute("uncertainty", config),
        diver_styles_of("uncertainty", config),
        {"font.size": "11"},
    )
    assert layout_faults(figure) == []


@pytest.mark.parametrize(("key", "value"), [("colour", "teal"), ("color", "008080")])
def test_a_colour_changes_the_drawing_and_no_input(key, value):
    config = small_config(divers={"D1": {key: value}})
    assert inputs_of("regimes", config) == inputs_of("regimes", small_config())
    figure = draw("regimes", compute("regimes", config), config)
    assert figure.axes[0].lines[0].get_color() == "#008080"


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"colour": "tael"}, "that is no colour"),
        ({"colour": ""}, "YAML takes # for a comment"),
        ({"colour": "none"}, "must be opaque"),
        ({"colour": "red", "color": "blue"}, "Use one spelling"),
    ],
)
def test_a_bad_colour_is_named(keys, fault):
    with pytest.raises(InputError, match=f"divers.D1.colou?r .*{fault}"):
        small_config(divers={"D1": keys})


@slow
def test_an_edit_to_the_style_or_a_colour_reruns_only_the_drawing(study):
    style = study.path / "config/style.mplstyle"
    study.run("sensitivity")
    ours = study.contents()

    style.write_text("figure.figsize: 6, 1\n")
    assert study.rerun("sensitivity") == PICTURES
    with Image.open(study.path / "figures/sensitivity.png") as picture:
        assert picture.width == 6 * 300
    style.write_text("figure.figsize: 6, 1  # inches\n")
    assert study.rerun("sensitivity") == set()

    style.unlink()
    study.edit("config/divers.yaml", "  D1:\n", "  D1:\n    colour: teal\n")
    assert study.rerun("sensitivity") == PICTURES
    assert study.contents() == ours  # this figure has no line in the diver's colour

    style.write_text("\nfont.size: big\n")
    said = study.run("sensitivity", succeeds=False)
    assert "config/style.mplstyle:2: font.size" in said
    assert "Traceback" not in said


@slow
def test_a_missing_font_and_missing_characters_are_each_named_once(study):
    (study.path / "config/style.mplstyle").write_text("font.family: No Such Font\n")
    study.edit("config/divers.yaml", "Recreational wetsuit", "休闲潜水员")
    said = study.run("regimes", "bifurcation")
    assert said.count("The font No Such Font is not installed") == 1
    assert said.count("font has no 休闲潜水员") == 1
    assert not re.search("Glyph|findfont", said)


@slow
def test_an_svg_is_drawn_on_request_with_the_same_bytes_each_time(study):
    pictures = "figures/sensitivity.svg", "figures/audit/sensitivity.svg"
    assert ".svg" not in study.run("--dry-run")
    assert set(pictures) < study.rerun(*pictures)
    first = study.contents()
    assert b"<svg" in first[pictures[0]]
    assert study.rerun(*pictures, "--force") == set(pictures)
    assert study.contents() == first
    others = [f"figures/{name}.svg" for name in ("laws", "uncertainty", "sweeps/gain_and_depth")]
    assert len(re.findall(r"Drawing figures/\S+svg", study.run(*others, "--dry-run"))) == 3
