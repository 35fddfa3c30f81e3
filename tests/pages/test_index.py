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
from porpoise.config.figures import FIGURES
from porpoise.config.load import load_config
from porpoise.config.published import PUBLISHED, edits
from porpoise.files import netcdf
from porpoise.pages import pictures
from porpoise.pages.explorer import explorer_data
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
    assert paper.said.splitlines()[-2] == f"Open {page} to see the results."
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
        "snakemake --cores all audit",
        "snakemake --cores all dives",
        "An Idealized Delay-Differential Model",
        "no guide to diving",
        "Porpoising: past the critical delay",
        "The sliders need JavaScript",
        "Nothing: this is the paper's config.",
        "D1 Recreational wetsuit 15 2.00 3.36 hover 27.8 -9.88, +40.78",
        "numbered as in the paper, and so start at 2",
        "Root, spectral abscissa. A small error is",
        "Figure 2. Open-loop instability",
        "With its gas held fixed",
        "open_loop.D1.stiffness beta 1.5951 1.595098 -0.0000018 N m⁻¹",
        *(f"Figure {n}. {figure.title}" for n, figure in enumerate(FIGURES.values(), 2) if n > 2),
        f"Built by porpoise {__version__}, with matplotlib",
        f"numpy {np.__version__}",
        "scripts/compute/regimes.py scripts/plot/regimes.py results/regimes.nc",
    ]
    places = [words.replace("\N{MINUS SIGN}", "-").index(part) for part in parts]
    assert places == sorted(places)
    assert words.index("abscissa") == words.index("abscissa. A small error is")
    assert (source_of(paper).count("<details>"), source_of(paper).count("<img")) == (9, 9)
    assert str(paper.path) not in source_of(paper)
    assert date.today().isoformat() not in source_of(paper)


@pytest.mark.slow
def test_an_edited_page_says_what_changed_and_where_numbers_differ(edited):
    words, source = words_of(edited), source_of(edited)
    assert f"✗ {edited.said.splitlines()[-1]} The others are in: Figure 3." in words
    assert re.search(r"Linear stability chart ?: \d+ of 22 not matching", words)
    assert "Number Accepted Now Difference Unit ✗ missing Critical delay, beyond" in words
    assert "finds that the main conclusions hold" not in words
    assert "divers.D3.delay 3.5 3.6" in words
    assert f"divers.{edited.name} none label: {edited.label}, effective_mass: 100.0" in words
    assert "your own: 133 as in the paper, 0 changed, 1 added and 1 left out." in words
    assert f"No claim covers the diver {edited.name}." in words
    assert "✗ differs stability_chart.D3.period" in words
    assert "Numbers of no figure ✗ Not matching: 1 of 1 numbers" in words
    assert f"{edited.name}: kappa_p is 0.7853, not above 1" in words
    opened = re.findall(r'<details( open)?>\s*<summary><span class="(\w+)', source)
    assert set(opened) == {("", "good"), (" open", "bad")}
    assert not re.search(r"<[bi]>|<!--", source)
    assert source.count("</script>") == 3


@pytest.mark.slow
def test_a_study_that_has_accepted_shows_its_edits_and_one_line_on_the_claims(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    project.edit("config/divers.yaml", "Cold, task loaded", "Cold")
    project.run()
    project.accept()
    project.run()
    words = words_of(project)
    assert words.partition("What you changed ")[2].startswith(
        "Key The paper's Yours divers.D3.label Cold, task loaded Cold The claims in "
        "config/claims.tsv are your own: 134 as in the paper, 0 changed, 98 added and 0 left out. "
        "The divers "
    )
    assert "The divers at a glance ✓ 32 of 32 numbers match" in words
    assert "divers.D3.regime what becomes of a small error porpoising porpoising" in words
    assert "is lost; tolerance 0.01 40.784 40.78442" in words


def test_edits_name_removed_and_reordered_divers_and_new_keys():
    config = load_config(ROOT / "config", [], {"divers": {"D1": {"dead_band": 0.3}}})
    config["divers"] = {name: config["divers"][name] for name in ("D2", "D1", "D3")}
    band, gone, order = edits(config | {"study": {"mine": 1}})
    assert band == ["divers.D1.dead_band", "none", "0.3"]
    assert gone == ["divers.D4", "included", "removed"]
    assert order == ["the order of divers", "[D1, D2, D3]", "[D2, D1, D3]"]


@pytest.mark.parametrize(
    ("printed", "computed", "shown"),
    [("2.29e-11", "2.29416e-11", ["2.2942e-11", "+4.2e-14"]), ("15", "15.0", ["15.00", "0"])],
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
    assert re.search(r"rest 22\.94 m below the target, at a depth of 37\.94", run(2, 4e-4)["story"])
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
    assert "open_loop.nc:stiffness[D1] 1.5951 1.595098 \N{MINUS SIGN}0.0000018 N m⁻¹" in claims
    divers = words_of(paper, "divers").replace("\N{MINUS SIGN}", "-")
    assert "Critical delay (s) Regime Abscissa Period (s) Margins (m) Outer bounds (m)" in divers
    assert "D2 Technical drysuit 30 2.00 4.02 hover -0.4388 34.3 -19.81, +30.85" in divers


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
