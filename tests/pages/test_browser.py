"""results/index.html in Chromium."""

from dataclasses import replace

import numpy as np
import pytest

from porpoise import Outcome, critical_delay, period, simulate

pytestmark = pytest.mark.slow


def shown(page, *ids):
    return [page.inner_text(f"#{id}") for id in ids]


def press(page, slider, key, times=1):
    page.focus(f"#{slider}")
    for _ in range(times):
        page.keyboard.press(key)


def test_the_sliders_show_what_simulate_gives(opened, paper, divers):
    with opened(paper) as page:
        assert shown(page, "delay-value", "gain-value", "regime") == ["2 s", "1.6 L/m", "hover"]
        point = page.get_attribute("#chart .point", "transform")
        press(page, "delay", "ArrowRight", 10)
        press(page, "gain", "ArrowRight", 2)
        assert shown(page, "delay-value", "gain-value") == ["4.5 s", "2 L/m"]
        assert page.get_attribute("#delay", "aria-valuetext") == "4.5 s"
        assert page.get_attribute("#chart .point", "transform") != point

        diver = replace(divers["D1"], delay=4.5, proportional_gain=2e-3)
        assert shown(page, "onset") == [f"{critical_delay(diver):.2f} s"]
        run = simulate(diver, 400, steps_per_delay=50, initial_error=1)
        long = simulate(diver, 20_000, steps_per_delay=50, initial_error=1)
        time, late = long.time[long.time.size // 2 :], long.depth[long.time.size // 2 :]
        expected = ["porpoising", f"{period(time, late):.1f} s", f"{np.ptp(late):.3f} m"]
        assert shown(page, "regime", "period", "swing") == expected
        points = page.get_attribute("#trace .depth", "points").split()
        height = np.array([float(point.split(",")[1]) for point in points])
        depth = np.interp(np.linspace(0, 400, height.size), run.time, run.depth)
        assert (height - height.min()) / np.ptp(height) == pytest.approx(
            (depth - depth.min()) / np.ptp(depth), abs=1e-4
        )

        page.click("#reset")
        assert page.get_attribute("#chart .point", "transform") == point


def test_a_lost_diver_is_shown_as_lost(opened, edited, divers):
    with opened(edited, viewport={"width": 360, "height": 700}) as page:
        assert shown(page, "gain-value", "regime") == ["0.31 L/m", "lost"]
        assert edited.label in page.inner_text("#try")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        press(page, "delay", "End")
        press(page, "gain", "End")
        assert shown(page, "delay-value", "gain-value") == ["6 s", "5.6 L/m"]
        diver = replace(divers["D1"], delay=6, proportional_gain=5.6e-3)
        assert (
            simulate(diver, 200, steps_per_delay=20, initial_error=1).outcome is Outcome.COMPLETED
        )
        assert shown(page, "regime") == ["porpoising"]


def test_without_javascript_the_rest_is_whole(opened, paper):
    with opened(paper, java_script_enabled=False) as page:
        assert page.locator("img:visible").count() == 9
        assert not page.is_visible("#delay")
        assert page.is_visible("#no-script")
        page.click("#regimes summary")
        assert page.is_visible("#regimes td")


def test_a_host_that_blocks_scripts_gets_a_word_in_place_of_the_sliders(opened, paper):
    policy = """<head><meta http-equiv="Content-Security-Policy" content="script-src 'none'">"""
    with opened(paper) as page, page.context.browser.new_page() as blocked:
        assert not page.is_visible("#no-script")
        source = (paper.path / "results/index.html").read_text(encoding="utf-8")
        blocked.set_content(source.replace("<head>", policy))
        assert blocked.is_visible("#no-script")
        assert not blocked.is_visible("#delay")


def test_the_lesson_is_short_and_each_button_shows_its_case(opened, paper):
    with opened(paper) as page:
        assert len(page.inner_text("#idea").split()) < 200
        endings = {}
        places = set()
        for button in page.locator("#cases button").all():
            button.click()
            endings[button.inner_text()] = shown(page, "regime", "delay-value", "swing")
            places.add(tuple(shown(page, "delay-value", "gain-value")))
    assert endings["This diver's own values"] == ["hover", "2 s", "0.000 m"]
    assert endings["Soon at rest"][0] == "hover"
    assert len(places) == len(endings)
    assert endings["Just past onset"][:2] == ["porpoising", "3.5 s"]
    assert float(endings["A large cycle"][2].split()[0]) > 4
    assert endings["Lost"][0] == "lost"


def test_the_charts_text_follows_forced_colours(opened, paper):
    with opened(paper, forced_colors="active", color_scheme="dark") as page:
        style = "(element, name) => getComputedStyle(element)[name]"
        assert page.eval_on_selector("#chart text", style, "fill") == "rgb(255, 255, 255)"
        assert page.eval_on_selector("#chart", style, "backgroundColor") == "rgb(0, 0, 0)"
