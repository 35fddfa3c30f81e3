"""A study's own style, a diver's colour, and figures as SVG."""

import json
import re
from pathlib import Path

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from PIL import Image

from crews import crew, small_config
from docs_text import code, page
from layout import drawn_texts, layout_faults
from porpoise import InputError
from porpoise.config.figures import FIGURES, diver_styles_of, inputs_of
from porpoise.config.load import load_config
from porpoise.drawing.page import render, save
from porpoise.drawing.style_file import read_style
from project import ROOT, Project
from scripts_in_process import compute, draw, script

slow = pytest.mark.slow
PICTURES = {"figures/sensitivity.png", "figures/sensitivity.pdf"}


@pytest.fixture
def study(tmp_path):
    return Project.study(tmp_path)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("font.size 9", "Missing colon in file {}, line 4"),
        ("font.sise: 9", "Bad key font.sise in file {}, line 4"),
        ("font.size: large-ish", "Bad value in file {}, line 4"),
        ("text.color: #333333", "Bad value in file {}, line 4"),
        ("text.usetex: True", "{}: text.usetex must stay False"),
        ("backend: pdf", "{}: .*'backend', that is not related to style$"),
    ],
)
def test_a_bad_line_is_refused(tmp_path, line, fault):
    (tmp_path / "style").write_text(f"# A comment.\n\nlines.linewidth: 2\n{line}\n")
    with pytest.raises(InputError, match=fault.format(re.escape(str(tmp_path / "style")))):
        read_style(tmp_path / "style")


def test_each_of_matplotlibs_own_sheets_is_read_as_it_reads_them():
    sheets = list(Path(matplotlib.get_data_path(), "stylelib").glob("*.mplstyle"))
    assert "classic" in [sheet.stem for sheet in sheets]
    for sheet in sheets:
        theirs = dict(matplotlib.rc_params_from_file(sheet, use_default_template=False))
        theirs.pop("figure.autolayout", None)
        assert dict(matplotlib.RcParams(json.loads(json.dumps(read_style(sheet))))) == theirs


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_style_may_be_pasted_together_and_saved_on_windows(tmp_path, encoding):
    text = "font.family: serif\r\nfont.family: DejaVu\N{NO-BREAK SPACE}Sans\r\n"
    (tmp_path / "style").write_bytes(text.encode(encoding))
    assert read_style(tmp_path / "style") == {"font.family": ["DejaVu Sans"]}


def test_the_settings_of_a_layout_engine_change_nothing(tmp_path):
    (tmp_path / "style").write_text("figure.autolayout: True\nfigure.constrained_layout.use: True")
    assert read_style(tmp_path / "style") == {}


def styled(name, config, style):
    result = compute(name, config)
    return render(script(f"plot/{name}")["draw"], result, diver_styles_of(name, config), style)


@pytest.mark.filterwarnings("error", "ignore:cmr10 font")
@pytest.mark.parametrize("name", ["sensitivity", "bifurcation"])
def test_cmr10_is_asked_for_no_sign_that_it_lacks_or_has_another_in_place_of(name):
    figure = styled(name, load_config(ROOT / "config"), {"font.family": ["cmr10"]})
    texts = "".join(text for text, _ in drawn_texts(figure))  # a missing glyph would warn
    assert set(re.findall(r"[^ -~\n]", texts)) == {"\N{MINUS SIGN}"}


@slow
@pytest.mark.parametrize("name", [*FIGURES, "uncertainty"])
def test_a_users_text_is_never_drawn_as_mathematics_which_has_only_one_font(name):
    figure = styled(name, crew({"Name": {"label": "Label"}}), {})
    texts = [text.get_text() for text in figure.findobj(Text)]
    users = [text for text in texts if "Name" in text or "Label" in text]
    assert users
    assert [text for text in users if "$" in text] == []


@pytest.mark.parametrize(("label", "font_type"), [("休", b"/Type3"), ("x", b"/CIDFontType2")])
def test_a_pdf_has_type_3_fonts_only_if_a_postscript_font_is_needed(tmp_path, label, font_type):
    """The font here has one letter, which DejaVu Sans lacks, as it lacks those of Chinese."""
    pen = T2CharStringPen(600, None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 0))
    pen.lineTo((500, 500))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "letter"], pen.getCharString())
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord("休"): "letter"})
    font.setupCFF("OneLetter", {}, glyphs, {})
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "One Letter", "styleName": "Regular", "psName": "OneLetter"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "font.otf")
    fontManager.addfont(tmp_path / "font.otf")

    config = small_config(divers={"D1": {"label": label}})
    figure = styled("bifurcation", config, {"font.family": ["DejaVu Sans", "One Letter"]})
    save(figure, tmp_path / "figure.pdf", "title")
    found = re.findall(rb"/Type3|/CIDFontType2", (tmp_path / "figure.pdf").read_bytes())
    assert set(found) == {font_type}


def test_the_manuals_style_sets_the_font_the_sizes_and_the_width(tmp_path):
    (tmp_path / "style").write_text(code(page("studies"), "mplstyle"))
    figure = styled("sensitivity", small_config(), read_style(tmp_path / "style"))
    tick = figure.axes[0].get_xticklabels()[0]
    assert tick.get_fontname() == "STIXGeneral"
    assert tick.get_fontsize() == pytest.approx(7.5 * 9 / 8)
    assert figure.get_figwidth() == 6.7


def test_rows_of_text_stay_apart_in_a_larger_font():
    config = small_config(uncertainty={"draws": 4})
    figure = styled("uncertainty", config, {"font.size": "11"})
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
    assert "config/style.mplstyle, line 2" in said
    assert "Traceback" not in said


@slow
def test_a_missing_font_and_missing_characters_are_each_named_once(study):
    (study.path / "config/style.mplstyle").write_text("font.family: No Such Font\n")
    study.edit("config/divers.yaml", "Recreational wetsuit", "休闲潜水员")
    said = study.run("regimes", "bifurcation")
    assert said.count("No Such Font") == 1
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
