import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from crews import AWKWARD_LABELS
from project import SMALL, Project

LABEL = AWKWARD_LABELS[1] + " <!-- {{ 1 }}"
NAME = "=<i>'x'"


@pytest.fixture(scope="session")
def edited(built_once):
    """A study whose baseline is an added diver, with no onset and an awkward name."""

    def edited(folder):
        study = Project.study(folder)
        study.draw_quickly()
        study.options = "--configfile", str(SMALL)
        study.edit("config/divers.yaml", "D1:", "D1: &wetsuit")
        study.edit("config/divers.yaml", "delay: 3.5", "delay: 3.6")
        added = f'  "{NAME}": {{<<: *wetsuit, label: "{LABEL}", proportional_gain: 3.1e-4}}\n'
        study.edit("config/divers.yaml", "  D2:", added + "  D2:")
        study.edit("config/config.yaml", "baseline: D1", f'baseline: "{NAME}"')
        study.edit("config/claims.tsv", "open_loop.D2.rate", "<b>.rate")
        study.name, study.label, study.said = NAME, LABEL, study.run()
        return study

    return built_once(edited)


@pytest.fixture(scope="module")
def opened():
    """A function that opens one of a project's pages in Chromium."""
    found = [*filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))]
    if not found:
        (pytest.fail if os.getenv("PORPOISE_NEEDS_BROWSER") else pytest.skip)("needs Chromium")

    @contextmanager
    def open_page(project, name="index", **options):
        """It must ask for nothing but itself, and log nothing."""
        url = (project.path / f"results/{name}.html").as_uri()
        requests = []
        said = []
        with browser.new_page(**options) as page:
            page.on("request", lambda request: requests.append(request.url))
            page.on("console", lambda message: said.append(message.text))
            page.on("pageerror", lambda error: said.append(error))
            page.goto(url)
            yield page
        assert [asked for asked in requests if not asked.startswith("data:")] == [url]
        assert said == []

    with sync_playwright() as driver, driver.chromium.launch(executable_path=found[0]) as browser:
        yield open_page
