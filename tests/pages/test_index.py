"""The pages of the default target, as text."""

import csv
import html
import json
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from PIL import Image

from crews import CREWS
from porpoise import __version__, critical_delay
from porpoise.claims.claim import Claim
from porpoise.claims.comparison import compared
from porpoise.config.edits import edits, edits_of_numbers
from porpoise.config.figures import FIGURES
from porpoise.config.load import load_config
from porpoise.config.published import PUBLISHED
from porpoise.files import netcdf
from porpoise.pages import pictures
from porpoise.pages.explorer import explorer_data
from porpoise.pages.render import write_page
from project import ROOT
from scripts_in_process import compute


def source_of(project, name="index"):
    return (project.path / f"results/{name}.html").read_text(encoding="utf-8")


def words_of(project, name="index"):
    shown = re.sub(r"<(script|style).*?</\1>", "", source_of(project, name), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", shown)).split())


def test_the_shipped_paper_is_config():
    with (ROOT / "config/claims.tsv").open(encoding="utf-8") as file:
        claims = {row["id"]: row["printed"] for row in csv.DictReader(file, delimiter="\t")}
    assert json.loads(PUBLISHED.read_text()) == load_config(ROOT / "config") | {"claims": claims}


def test_the_build_ends_by_saying_where_the_page_is(paper):
    page = paper.path / "results/index.html"
    assert str(page) in paper.said.splitlines()[-2]
    assert page.stat().st_size < 8e6


@pytest.mark.slow
def test_a_figures_notes_stand_beside_it_and_in_the_last_lines_of_every_build(edited):
    (note,) = netcdf.read(edited.path / "results/bifurcation.nc").notes
    assert note.startswith(f"{edited.name}: kappa_p")
    section = source_of(edited).partition('id="bifurcation"')[2].partition("</figure>")[0]
    assert note in html.unescape(section)
    assert edited.name not in section
    for said in edited.said, edited.run():
        assert said.count(f"Note on results/bifurcation.nc: {note}\n") == 1


def test_the_papers_page_has_its_parts_in_order(paper):
    words = words_of(paper)
    parts = [
        "✓ 134 of 134 numbers match the paper",
        "Number Paper Ours Difference Unit Critical delay, beyond which the diver bobs up and down",
        "3.356996 3.35699554 -4.6e-7 s Period of that motion where it sets in 28.8438 28.843815",
        "Matching numbers do not test the paper's explanations",
        "An Idealized Delay-Differential Model",
        "no guide to diving",
        "snakemake --cores all audit",
        "Porpoising: past the critical delay",
        "The sliders need JavaScript",
        "D1 Recreational wetsuit 15 2.00 3.36 hover 27.8 -9.88, +40.78",
        "numbered as in the paper, and so start at 2",
        "Root, spectral abscissa. A small error is",
        "Figure 2. Open-loop instability",
        "With its gas held fixed",
        "Buoyancy lost per metre of sinking, β",
        "open_loop.D1.stiffness 1.5951 1.595098 -1.8e-6 N m⁻¹",
        *(f"Figure {n}. {figure.title}" for n, figure in enumerate(FIGURES.values(), 2) if n > 2),
        f"Built by porpoise {__version__}, with matplotlib",
        f"numpy {np.__version__}",
        "scripts/compute/regimes.py scripts/plot/regimes.py results/regimes.nc",
    ]
    places = [words.replace("\N{MINUS SIGN}", "-").index(part) for part in parts]
    assert places == sorted(places)
    assert words.index("abscissa") == words.index("abscissa. A small error is")
    assert (source_of(paper).count("<details>"), source_of(paper).count("<img")) == (9, 9)
    assert "a reproduction" in words
    assert 'id="edits"' not in source_of(paper)
    assert str(paper.path) not in source_of(paper)
    assert date.today().isoformat() not in source_of(paper)


@pytest.mark.slow
def test_an_edited_page_says_what_changed_and_where_numbers_differ(edited):
    words, source = words_of(edited), source_of(edited)
    assert f"✗ {edited.said.splitlines()[-1]}" in words
    assert re.search(r"Linear stability chart ?: \d+ of 22 not matching", words)
    assert "Number Accepted Now Difference Unit ✗ missing Critical delay, beyond" in words
    assert "finds that the main conclusions hold" not in words
    for name in "index", "claims":
        beside_the_verdict = words_of(edited, name).partition("Figure 3.")[0]
        assert "divers.D3.delay was 3.5 s, is 3.6 s" in beside_the_verdict
        assert f"divers.{edited.name} is a new diver" in beside_the_verdict
        assert "porpoise accept" in beside_the_verdict
        assert "effective_mass" not in beside_the_verdict
    assert "your own: 133 as in the paper, 0 changed, 1 added and 1 left out." in words
    assert f"No claim covers the diver {edited.name}." in words
    assert re.search(r"✗ differs [\w ]+ stability_chart\.D3\.period", words)
    assert "Numbers of no figure ✗ Not matching: 1 of 1 numbers" in words
    assert f"{edited.name}: kappa_p is 0.7853, not above 1" in words
    opened = re.findall(r'<details( open)?>\s*<summary><span class="(\w+)', source)
    assert set(opened) == {("", "good"), (" open", "bad")}
    assert not re.search(r"<[bi]>|<!--", source)
    assert source.count("</script>") == 4


@pytest.mark.slow
def test_a_red_check_names_the_edits_before_and_after_accepting(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    project.edit("config/divers.yaml", "Cold, task loaded", "Cold")
    project.edit("config/config.yaml", "relative_step: ", "relative_step: 0.1 # ")
    for _ in "recomputing", "with nothing to rerun":
        said = project.run("divers", "check", "--keep-going", succeeds=False)
        lines = said.rpartition("`porpoise accept`")[2].splitlines()
        assert re.fullmatch(r"  sensitivity.relative_step was \S+, is 0.1", lines[1])
        assert lines[2].startswith("differs: sensitivity.")
    assert words_of(project, "claims").count("≠") == 1

    project.accept()
    project.run()
    words = words_of(project)
    assert "a reproduction" not in words
    assert "divers.D3.label was Cold, task loaded, is Cold" in words
    assert "The divers at a glance ✓ 32 of 32 numbers match" in words
    assert "divers.D3.regime porpoising porpoising" in words
    assert "deep_margin ; tolerance 0.01 40.784 40.78442" in words

    project.edit("config/config.yaml", "relative_step: 0.1", "relative_step: 0.2")
    lines = project.run("check", succeeds=False).rpartition("`porpoise accept`")[2].splitlines()
    assert lines[1] == "  sensitivity.relative_step was 0.1, is 0.2"
    assert lines[2].startswith("differs: sensitivity.")


def test_edits_have_units_and_name_removed_and_reordered_divers():
    sweeps = {"gain_and_depth": {"axes": {"target_depth": {"stop": 40}}}}
    changes = {"divers": {"D1": {"dead_band": 0.3, "label": "Mine"}}, "sweeps": sweeps}
    config = load_config(ROOT / "config", [], changes)
    config["divers"] = {name: config["divers"][name] for name in ("D2", "D1", "D3")}
    of_numbers = {
        "divers.D1.dead_band": "was not set, is 0.3 m",
        "divers.D4": "is gone",
        "the order of divers": "was [D1, D2, D3], is [D2, D1, D3]",
    }
    assert edits_of_numbers(config, ["divers"]) == of_numbers
    assert edits(config | {"study": {"mine": 1}}) == of_numbers | {
        "divers.D1.label": "was Recreational wetsuit, is Mine",
        "sweeps.gain_and_depth.axes.target_depth.stop": "was 30.0 m, is 40.0 m",
    }


@pytest.mark.parametrize(
    ("printed", "computed", "shown"),
    [
        ("2.29e-11", "2.29416e-11", ["2.2942e-11", "+4.2e-14"]),
        ("15", "15.0", ["15.00", "0"]),
        ("15", "15.25", ["15.25", "+2.5e-1"]),
    ],
)
def test_a_claim_is_shown_with_two_more_digits(printed, computed, shown):
    row = compared(
        Claim("id", printed, "1", ""),
        dict.fromkeys(["status", "tolerance", "note"], "") | {"computed": computed},
    )
    assert [row.computed, row.difference] == shown


@pytest.mark.slow
@pytest.mark.parametrize("crew", ["shallow", "undamped", "sluggish"])
def test_the_explorer_starts_at_any_baseline(crew):
    config = CREWS[crew]()
    data = json.loads(json.dumps(explorer_data(compute("explorer", config)), allow_nan=False))
    own, (i, j) = config["divers"][config["roles"]["baseline"]], data["own"]
    assert (data["delays"][i], data["gains"][j]) == (own["delay"], own["proportional_gain"])
    assert data["runs"][i][j]["depths"]
    assert data["own"] not in data["cases"].values()
    for name, (i, j) in data["cases"].items():
        assert data["runs"][i][j]["regime"] == {"Soon at rest": "hover", "Lost": "lost"}.get(
            name, "porpoising"
        )


@pytest.mark.slow
def test_the_sliders_say_where_a_diver_with_a_dead_band_ends_up():
    config = load_config(ROOT / "config", [], {"divers": {"D1": {"dead_band": 0.3}}})
    data = explorer_data(compute("explorer", config))

    def run(delay, gain):
        return data["runs"][data["delays"].index(delay)][data["gains"].index(gain)]

    assert [run(6, 2.2e-3)[key] for key in ("regime", "period")] == ["porpoising", "159.6 s"]
    assert run(2, 4e-4)["regime"] == "rest off target"
    assert re.search(r"22\.94 m below .* 37\.94", run(2, 4e-4)["story"])
    assert list(data["cases"]) == ["Soon at rest", "Just past onset", "A large cycle", "Lost"]


@pytest.fixture(scope="module")
def explorer(paper):
    return explorer_data(netcdf.read(paper.path / "results/explorer.nc"))


@pytest.mark.parametrize(
    ("delay", "gain", "story"),
    [
        (2, 1.6e-3, r"The diver comes to rest at the target\."),
        (
            2,
            4e-4,
            r".* target\. This happens after the chart ends: .* up to 0\.6\d m away\.",
        ),
        (4.5, 2e-3, r"The diver settles into a steady cycle\."),
        (3, 1.8e-3, r".* steady cycle\. This happens after the chart ends: .* has yet to shrink\."),
    ],
)
def test_the_sliders_say_if_the_chart_ends_too_soon(explorer, delay, gain, story):
    run = explorer["runs"][explorer["delays"].index(delay)][explorer["gains"].index(gain)]
    assert re.fullmatch(story, run["story"])


def test_the_sliders_give_the_onset_at_each_gain(explorer, divers):
    too_weak, *others = explorer["gains"]
    onsets = [critical_delay(replace(divers["D1"], proportional_gain=gain)) for gain in others]
    assert explorer["onsets"] == ["no stable delay", *(f"{onset:.2f} s" for onset in onsets)]
    assert replace(divers["D1"], proportional_gain=too_weak).groups.kappa_p < 1


def test_the_tables_pages_have_headings_in_words_and_units(paper):
    claims = words_of(paper, "claims")
    assert "✓ 134 of 134 numbers match the paper" in claims
    assert "Figure 2. Open-loop instability ✓ 14 of 14 numbers match Number Paper Ours" in claims
    assert (
        "open_loop.nc:stiffness[D1] 1.5951 1.595098 \N{MINUS SIGN}1.8e\N{MINUS SIGN}6 N m⁻¹"
        in claims
    )
    divers = words_of(paper, "divers").replace("\N{MINUS SIGN}", "-")
    assert "Critical delay (s) Regime Abscissa Period (s) Margins (m) Outer bounds (m)" in divers
    assert "D2 Technical drysuit 30 2.00 4.02 hover -0.4388 34.3 -19.81, +30.85" in divers


def test_an_outer_bound_that_is_the_surface_is_marked(tmp_path):
    row = dict.fromkeys(["delay", "critical_delay", "abscissa", "period", "deep_margin"], 1.0)
    row |= {"diver": "A", "label": "", "regime": "hover", "note": "", "deep_escape": 20.0}
    row |= {"shallow_margin": -5.0, "shallow_escape": -5.0}
    for depth, marks in (5.0, 1), (15.0, 0):
        page = tmp_path / "divers.html"
        write_page(page, "divers.html", divers=[row | {"target_depth": depth}], table_address="")
        assert page.read_text(encoding="utf-8").count("is the surface") == marks


def test_a_picture_past_its_share_is_made_smaller(tmp_path):
    noise = np.random.default_rng(0).integers(0, 256, (900, 900, 3), np.uint8)
    Image.fromarray(noise).save(tmp_path / "noise.png")
    assert len(pictures.embedded(tmp_path / "noise.png", 9)["source"]) < 4 / 3 * pictures.BUDGET / 9


@pytest.mark.slow
def test_check_adds_to_the_job_summary(edited, paper, tmp_path):
    (summary := tmp_path / "summary.md").write_text("Earlier.\n")
    paper.clone(tmp_path / "paper").run("check", env={"GITHUB_STEP_SUMMARY": str(summary)})
    assert summary.read_text() == "Earlier.\n### ✓ 134 of 134 numbers match the paper\n\n"
    edited.run("check", env={"GITHUB_STEP_SUMMARY": str(summary)}, succeeds=False)
    assert f"### ✗ {edited.said.splitlines()[-1]}" in summary.read_text()
    assert "\nmissing: &lt;b&gt;.rate: printed" in summary.read_text().replace("<pre>", "")
