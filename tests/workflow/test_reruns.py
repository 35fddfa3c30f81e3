"""One small project is edited step by step, with a real run after each edit."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from porpoise.config.figures import FIGURES
from project import ROOT, SMALL, Project

pytestmark = pytest.mark.slow

STYLE = "scripts/porpoise/drawing/style.mplstyle"
EVERY_DIVER = {"stability_chart", "envelope", "complexity"}
INTEGRATED = set(FIGURES) - {"stability_chart", "sensitivity"}


def harmless(project):
    project.edit("config/config.yaml", "constants:", "# A comment.\nconstants:")
    project.edit("config/divers.yaml", "delay: 2.0 ", "delay: 2 ")
    mass, volume = "    effective_mass: 120.0\n", "    rigid_volume: 0.078\n"
    project.edit("config/divers.yaml", mass + volume, volume + mass)
    (project.path / "scripts/porpoise/kernel/motion.py").touch()


def restored_from_backup(project):
    """An edit that is older than the outputs."""
    project.edit("scripts/plot/regimes.py", "Phase portrait", "Portrait")
    os.utime(project.path / "scripts/plot/regimes.py", (1e9, 1e9))


def edit(*arguments):
    return lambda project: project.edit(*arguments)


# Each edit, what it recomputes, and what else it redraws.
EDITS = {
    "nothing": (lambda project: None, set(), set()),
    "comment, spelling, key order": (harmless, set(), set()),
    "D2's delay": (edit("config/divers.yaml", "delay: 2.0\n", "delay: 2.4\n"), EVERY_DIVER, set()),
    "the baseline's delay": (
        edit("config/divers.yaml", "delay: 2 ", "delay: 2.1 "),
        set(FIGURES) - {"open_loop", "bifurcation", "early_warning"},
        set(),
    ),
    "D4's gain": (
        edit("config/divers.yaml", "5.2e-3", "5.0e-3"),
        EVERY_DIVER | {"regimes", "robustness"},
        set(),
    ),
    "a setting": (edit("config/config.yaml", "horizon: 220", "horizon: 200"), {"regimes"}, set()),
    "a label": (
        edit("config/divers.yaml", "Technical drysuit", "'{dry} </script><b>$5'"),
        set(),
        EVERY_DIVER | {"open_loop"},
    ),
    "the style": (
        edit(STYLE, "font.size: 8", "font.size: 7"),
        set(),
        set(FIGURES),
    ),
    "a plot script": (restored_from_backup, set(), {"regimes"}),
    "a deleted figure": (
        lambda project: (project.path / "figures/envelope.png").unlink(),
        set(),
        {"envelope"},
    ),
    "the integrator": (
        edit("scripts/porpoise/kernel/motion.py", "lift - drag", "1.2 * lift - drag"),
        INTEGRATED,
        set(),
    ),
}


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    """The project after all edits. Its path, and that of its Python, hold a space."""
    folder = tmp_path_factory.mktemp("reruns") / "dive club"
    folder.mkdir()
    (folder / "env").symlink_to(sys.prefix)
    python = folder / "env" / Path(sys.executable).relative_to(sys.prefix)
    project = Project.copy(ROOT, folder, options=("--configfile", str(SMALL)), python=str(python))
    project.edit(STYLE, "dpi: 300", "dpi: 50")  # these two halve the time of drawing
    project.edit(STYLE, "fonttype: 42", "fonttype: 3")
    project.reasons = re.findall("^Reason: .*", project.run(), re.MULTILINE)
    project.rewritten, project.altered = {}, {}
    for name, (apply, *_) in EDITS.items():
        contents = project.contents()
        apply(project)
        project.rewritten[name] = project.rerun()
        project.reasons += re.findall("^Reason: .*", project.said, re.MULTILINE)
        project.altered[name] = {file for file, _ in project.contents().items() - contents.items()}
    return project


@pytest.mark.parametrize("name", EDITS)
def test_only_what_changed_reruns(edited, name):
    _, computed, drawn = EDITS[name]
    expected = {f"results/{figure}.nc" for figure in computed} | {
        f"figures/{figure}.{suffix}" for figure in computed | drawn for suffix in ("png", "pdf")
    }
    expected |= (
        {"results/explorer.nc"} if name in ("the integrator", "the baseline's delay") else set()
    )
    tables = {file for file in edited.rewritten[name] if file.endswith((".tsv", ".html"))}
    assert ("results/index.html" in tables) == bool(expected)
    assert edited.rewritten[name] - (tables if expected else set()) == expected


def test_no_reason_names_a_stamp(edited):
    assert "Reason: Missing output files: results/regimes.nc" in edited.reasons
    assert [reason for reason in edited.reasons if ".stamp" in reason] == []


def test_an_edited_integrator_is_run_and_not_its_cached_self(edited):
    assert {f"results/{name}.nc" for name in INTEGRATED} <= edited.altered["the integrator"]


def test_a_clean_build_on_one_core_gives_the_same_bytes(edited, tmp_path):
    clean = Project.copy(edited.path, tmp_path, options=edited.options)
    for cache in list(clean.path.rglob("__pycache__")):
        shutil.rmtree(cache)
    clean.run(cores=1)
    ours, theirs = edited.contents(), clean.contents()
    assert len(ours) == 3 * len(FIGURES) + 6
    assert [
        name for name in ours.keys() | theirs.keys() if ours.get(name) != theirs.get(name)
    ] == []


def test_the_report_holds_every_figure_and_table_and_keeps_labels_as_text(edited):
    said = edited.run("--report", "report.html")
    assert "(WARNING" not in said
    assert "(SEVERE" not in said
    page = (edited.path / "report.html").read_text(encoding="utf-8")
    for name in [*(f"figures/{name}.png" for name in FIGURES), "claims.html", "divers.html"]:
        assert f'{name}": {{"name"' in page
    assert "sits on a saddle" in page
    assert "horizon: 200" in page
    assert "{dry} &lt;/script&gt;&lt;b&gt;$5" in page
    assert "</script><b>" not in page
    assert "out of date" not in page


def test_the_report_marks_what_an_edit_has_outdated(edited):
    edited.run("--report", "stale.html", "--config", "envelope={horizon: 99}")
    page = (edited.path / "stale.html").read_text(encoding="utf-8")
    stale = set(re.findall(r'"([^"]+) \(out of date', page))
    assert stale == {"06. Safe operating envelope", "The paper's numbers"}


def test_bad_input_is_refused_before_any_job_and_nothing_is_lost(edited):
    times = edited.times()
    said = edited.run("--config", "divers={D1: {delay: 0, mass: 9}}", succeeds=False)
    assert "The config has 2 faults" in said
    assert "Traceback" not in said
    assert edited.times() == times
