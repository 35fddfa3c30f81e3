"""All the pages together in Chromium: their links, their print and their widths."""

import shutil
from itertools import product
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest

from porpoise.config.figures import AUDITS, FIGURES
from porpoise.files import netcdf
from porpoise.files.table import read_table
from project import ROOT, Project

pytestmark = pytest.mark.slow

DEFAULT_PAGES = ["index", "claims", "divers"]
PAGES = [*DEFAULT_PAGES, "audit", "dives"]
FURTHER = ["laws", "uncertainty", "sweeps/gain_and_depth", "sweeps/valves_and_error"]
SMALL_SWEEPS = """
sweeps:
  gain_and_depth: {axes: {proportional_gain: {points: 2}, target_depth: {points: 2}}}
  valves_and_error: {axes: {valve_rate: {points: 2}, initial_error: {points: 2}}, chunk_points: 2}
"""
PHONE = {"width": 360, "height": 640}
DESKTOP = {"width": 1280, "height": 800}

UNFOLD = "document.querySelectorAll('details').forEach((fold) => (fold.open = true))"
SCROLLING = """[document.documentElement, ...document.querySelectorAll(".scroll")]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.ariaLabel ?? "the page")"""
# For each cell with a value: the heading of its column, and what is drawn above the value.
HEADINGS = """[...document.querySelectorAll("thead + tbody td:not(:first-child, :empty)")]
.map((cell) => [
    cell.closest("table").tHead.rows[0].cells[cell.cellIndex].textContent,
    getComputedStyle(cell, "::before").content,
])"""
SMALLEST_TYPE = """Math.min(...[...document.querySelectorAll("td, td *")]
    .map((element) => parseFloat(getComputedStyle(element).fontSize)))"""
HIDDEN_ROWS = "[...document.querySelectorAll('tr')].filter((row) => !row.checkVisibility()).length"


def with_a_dive_log(project, folder):
    project = project.clone(folder / "copy")
    (project.path / "dives").mkdir(exist_ok=True)
    shutil.copy(ROOT / "tests/dives/samples/logbook.ssrf", project.path / f"dives/{'x' * 90}.ssrf")
    return project


@pytest.fixture(scope="session")
def report(built_once, audited):
    def report(folder):
        project = with_a_dive_log(audited, folder)
        project.run("all", "dives")
        return project

    return built_once(report)


@pytest.fixture(scope="session")
def study(built_once, edited):
    """With other divers, numbers that differ, and every target."""

    def study_with_every_target(folder):
        project = with_a_dive_log(edited, folder)
        for law in (project.path / "config/laws").glob("*.py"):
            if law.stem != "slower_at_depth":
                law.unlink()
        (project.path / "sweeps.yaml").write_text(SMALL_SWEEPS)
        project.options = *project.options, "sweeps.yaml"
        project.run("all", "audit", "dives", "laws", "uncertainty", "sweeps")
        return project

    return built_once(study_with_every_target)


def reached_in(project, opened):
    """The files that the links lead to, from the front page onward. None may be dead."""
    reached = {project.path / "results/index.html"}
    waiting = list(reached)
    while waiting:
        current = waiting.pop()
        with opened(project, current.relative_to(project.path / "results").with_suffix("")) as page:
            links = page.eval_on_selector_all("a", "links => links.map((a) => a.href)")
            ids = page.eval_on_selector_all("[id]", "elements => elements.map((e) => e.id)")
        assert len(set(ids)) == len(ids)
        for address, anchor in map(urldefrag, links):
            file = Path(url2pathname(urlparse(address).path))
            assert file.is_file(), (current, address)
            if anchor:
                assert (file, anchor in ids) == (current, True), anchor
            if file.suffix == ".html" and file not in reached:
                waiting.append(file)
            reached.add(file)
    return {file.relative_to(project.path).as_posix() for file in reached}


def test_all_that_was_built_can_be_reached_from_the_front_page(opened, study):
    expected = {f"results/{name}.html" for name in PAGES + FURTHER}
    for name in [*FIGURES, *AUDITS, *FURTHER, "dives"]:
        expected |= {f"figures/{name}.png", f"figures/{name}.pdf", f"results/{name}.nc"}
    expected |= {f"results/{table.name}" for table in study.path.glob("results/*.tsv")}
    assert reached_in(study, opened) == expected
    assert study.rerun() == set()


def test_a_target_that_is_not_built_has_its_command_and_no_link(opened, paper):
    pages = {file for file in reached_in(paper, opened) if file.endswith(".html")}
    assert pages == {f"results/{name}.html" for name in DEFAULT_PAGES}
    with opened(paper) as page:
        commands = page.locator("#further .command").all_inner_texts()
    targets = ["audit", "dives", "laws", "sweeps", "uncertainty"]
    assert commands == [f"snakemake --cores all {target}" for target in targets]


@pytest.mark.parametrize("name", ["laws", "uncertainty"])
def test_a_targets_page_has_its_figure_notes_and_table(opened, edited, study, name):
    with opened(study, name) as page:
        assert page.is_visible("figure img")
        notes = page.locator("figcaption .note").all_text_contents()
        rows = page.locator("tbody tr").all_inner_texts()
    assert notes == netcdf.read_notes(study.path / f"results/{name}.nc")
    table = read_table(study.path / f"results/{name}.tsv")
    column = {"laws": "deep_margin", "uncertainty": "critical_delay_median"}[name]
    assert len(rows) == len(table)
    assert f"{float(table[0][column]):#.4g}" in rows[0]
    assert edited.name in rows[1]


def test_only_a_sweep_that_was_left_outdated_is_marked(opened, study, tmp_path):
    project = study.clone(tmp_path / "copy")
    (project.path / "sweeps.yaml").write_text(
        SMALL_SWEEPS.replace("{axes", "{transient: 0.4, axes")
    )
    project.run()
    with opened(project) as page:
        (marked,) = page.locator("#further li:has(.bad) a").all_inner_texts()
    assert marked.endswith("valves_and_error")

    project.run("all", "sweeps")
    with opened(project) as page:
        assert page.locator("#further .bad").count() == 0


@pytest.mark.parametrize("window", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_mailed_alone_a_figure_is_fitted_to_the_window_until_escape(
    opened, paper, tmp_path, window
):
    (tmp_path / "results").mkdir()
    shutil.copy(paper.path / "results/index.html", tmp_path / "results")
    with opened(Project(tmp_path), viewport=window) as page:
        history = page.url, page.evaluate("history.length")
        for opener in "#regimes img", "#regimes .enlarge":
            page.click(opener)
            box = page.locator("dialog[open] img").bounding_box()
            for side in "width", "height":
                assert 0.9 * window[side] < box[side] <= window[side]
            assert page.get_attribute("dialog img", "alt") == FIGURES["regimes"].title
            page.keyboard.press("Escape")
            assert not page.is_visible("dialog")
        assert (page.url, page.evaluate("history.length")) == history


@pytest.mark.parametrize("name", ["index", "dives"])
def test_in_print_the_folds_are_open(opened, report, name):
    with opened(report, name) as page:
        assert page.evaluate(HIDDEN_ROWS) > 0
        page.emulate_media(media="print")
        assert page.evaluate(HIDDEN_ROWS) == 0
        assert not page.is_visible("#bar")


def test_a_browser_without_that_style_opens_the_folds_while_it_prints(opened, paper):
    with opened(paper) as page:
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator("details tbody tr:visible").count() == 134
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        assert page.locator("details[open]").count() == 0


@pytest.mark.parametrize(
    ("project", "name"),
    [*product(["report", "study"], PAGES), ("study", "laws"), ("study", "uncertainty")],
)
def test_nothing_scrolls_sideways_and_on_a_phone_each_value_is_legible(
    opened, request, project, name
):
    with opened(request.getfixturevalue(project), name, viewport=DESKTOP) as page:
        page.evaluate(UNFOLD)
        assert page.evaluate(SCROLLING) == []
        page.set_viewport_size(PHONE)
        assert page.evaluate(SCROLLING) == []
        assert page.evaluate(SMALLEST_TYPE) >= 12
        cells = page.evaluate(HEADINGS)
    assert cells
    assert [drawn for _, drawn in cells] == [f'"{heading}"' for heading, _ in cells]


@pytest.mark.parametrize("slider", ["#delay", "#gain"])
@pytest.mark.parametrize("edge", ["start", "end"])
def test_on_a_phone_the_trace_is_in_view_while_a_slider_moves(opened, paper, slider, edge):
    with opened(paper, viewport=PHONE) as page:
        page.eval_on_selector(slider, "(input, block) => input.scrollIntoView({block})", edge)
        before = page.get_attribute("#trace .depth", "points")
        track = page.locator(slider).bounding_box()
        page.mouse.click(track["x"] + 0.8 * track["width"], track["y"] + track["height"] / 2)
        assert page.get_attribute("#trace .depth", "points") != before
        trace = page.locator("#trace").bounding_box()
        assert 0 <= round(trace["y"]) <= PHONE["height"] - trace["height"]


def test_a_studys_audit_has_findings_and_no_verdict_or_value_of_the_papers(opened, edited, study):
    with opened(study, "audit") as page:
        assert page.inner_text("h1") == "The audit's findings for your divers and settings"
        assert page.locator("#summary tbody tr").count() == 10
        assert f"the margins of {edited.name} are" in page.inner_text("#summary")
        assert "is gone" not in page.inner_text("#summary")
        assert page.locator(".verdict, [data-heading=Paper], i, b").count() == 0


def test_numbers_that_differ_are_in_view_at_the_end_of_their_link(opened, study):
    with opened(study, viewport=PHONE) as page:
        page.click("#verdict li:has-text('Linear stability chart') a")
        assert page.url.endswith("#stability_chart")
        first = page.locator("#stability_chart tbody tr").first
        assert first.is_visible()
        assert first.inner_text().startswith("✗")


def test_a_dive_that_could_not_be_tested_counts_no_flags(opened, report):
    with opened(report, "dives") as page:
        headings = page.locator("#rest ~ details section summary").all_text_contents()
    assert headings
    assert not [heading for heading in headings if "flagged" in heading]
