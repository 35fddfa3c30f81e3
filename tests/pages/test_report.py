"""All five pages together in Chromium: their links, their print and their widths."""

import shutil
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest

from porpoise.config.figures import AUDITS, FIGURES
from project import ROOT, Project

pytestmark = pytest.mark.slow

PAGES = ["index", "claims", "divers", "audit", "dives"]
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
HIDDEN_ROWS = "[...document.querySelectorAll('tr')].filter((row) => !row.checkVisibility()).length"


def with_every_page(project, folder):
    project = project.clone(folder / "copy")
    (project.path / "dives").mkdir(exist_ok=True)
    shutil.copy(ROOT / "tests/dives/samples/logbook.ssrf", project.path / f"dives/{'x' * 90}.ssrf")
    project.run("audit", "dives")
    return project


@pytest.fixture(scope="module")
def report(audited, tmp_path_factory):
    return with_every_page(audited, tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def study(edited, tmp_path_factory):
    """With other divers, and numbers that differ."""
    return with_every_page(edited, tmp_path_factory.mktemp("study"))


@pytest.fixture(params=["report", "study"])
def either(request):
    return request.getfixturevalue(request.param)


def test_every_link_from_the_front_page_onward_leads_somewhere(opened, either):
    reached = {either.path / "results/index.html"}
    waiting = ["index"]
    while waiting:
        name = waiting.pop()
        with opened(either, name) as page:
            bar = page.eval_on_selector_all("#bar a", "links => links.map((a) => a.href)")
            assert [Path(link).stem for link in bar] == [stem for stem in PAGES if stem != name]
            links = page.eval_on_selector_all("a", "links => links.map((a) => a.href)")
            ids = page.eval_on_selector_all("[id]", "elements => elements.map((e) => e.id)")
        assert len(set(ids)) == len(ids)
        for address, anchor in map(urldefrag, links):
            file = Path(url2pathname(urlparse(address).path))
            assert file.is_file(), (name, address)
            if anchor:
                assert (file.stem, anchor in ids) == (name, True), anchor
            if file.suffix == ".html" and file not in reached:
                waiting.append(file.stem)
            reached.add(file)

    expected = {f"results/{name}.html" for name in PAGES}
    for name in FIGURES | AUDITS:
        expected |= {f"figures/{name}.png", f"figures/{name}.pdf", f"results/{name}.nc"}
    assert expected <= {file.relative_to(either.path).as_posix() for file in reached}


def test_the_front_page_is_the_same_whatever_else_is_built(paper, report):
    before = (report.path / "results/index.html").read_bytes()
    report.run("results/index.html", "--force")
    assert (report.path / "results/index.html").read_bytes() == before
    assert before == (paper.path / "results/index.html").read_bytes()


def test_mailed_alone_a_figure_opens_at_full_size_and_closes(opened, paper, tmp_path):
    (tmp_path / "results").mkdir()
    shutil.copy(paper.path / "results/index.html", tmp_path / "results")
    with opened(Project(tmp_path), viewport=DESKTOP, java_script_enabled=False) as page:
        picture = page.locator("#regimes img")
        small = picture.bounding_box()["width"]
        picture.click()
        assert picture.bounding_box()["width"] == int(picture.get_attribute("width")) > 2 * small
        page.click("#regimes .close")
        assert picture.bounding_box()["width"] == small
        assert 0 <= round(picture.bounding_box()["y"]) < DESKTOP["height"]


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


@pytest.mark.parametrize("name", PAGES)
def test_nothing_scrolls_sideways_and_on_a_phone_each_value_has_its_heading(opened, either, name):
    with opened(either, name, viewport=DESKTOP) as page:
        page.evaluate(UNFOLD)
        assert page.evaluate(SCROLLING) == []
        page.set_viewport_size(PHONE)
        assert page.evaluate(SCROLLING) == []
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
