"""The target `laws`."""

import re
import shutil
import sys
from dataclasses import replace

import pytest
import xarray
import yaml

from control_laws import EXAMPLES, adjustable
from crews import LONG_NAME
from layout import advice_on, drawn_texts, layout_faults
from porpoise import InputError, simulate
from porpoise.config.slices import styles_of
from porpoise.drawing.page import render
from porpoise.files import netcdf
from porpoise.laws.loading import load_law
from porpoise.laws.trial import Trial
from porpoise.pipeline.planner.laws import LawFiles
from project import Project
from scripts_in_process import script

ODD = "=my {law} $x$"
VARIANT = """
from predictor import predictor
from _beliefs import BELIEF
mine = predictor.using(belief=BELIEF)
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """D4 under the predictor, and a diver with a dead band."""
    study = Project.study(tmp_path_factory.mktemp("laws"))
    laws = study.path / "config/laws"
    file = study.path / "config/divers.yaml"
    study.shipped = {path.stem for path in laws.iterdir()}
    for name in study.shipped - {"predictor"}:
        (laws / f"{name}.py").unlink()
    (laws / "predictor.py").rename(laws / f"{ODD}.py")
    divers = yaml.safe_load(file.read_text())["divers"]
    divers = {"D4": divers["D4"], LONG_NAME: divers["D1"] | {"dead_band": 0.3}}
    file.write_text(yaml.safe_dump({"divers": divers}, sort_keys=False))
    roles = "roles={baseline: D4, hover: D4, porpoising: D4, runaway: D4}"
    study.options = ("--config", roles)
    study.divers = divers
    study.run("laws")
    return study


@pytest.mark.slow
def test_init_copies_the_examples(study):
    assert study.shipped == set(EXAMPLES)
    assert len(study.shipped) == 4


@pytest.mark.slow
def test_the_table_and_its_netcdf(study):
    lines = (study.path / "results/laws.tsv").read_text().splitlines()
    header, paper, banded, predictor, not_run = (line.split("\t") for line in lines)
    assert " ".join(header) == (
        "law diver critical_delay peak_to_peak period shallow_margin deep_margin note"
    )
    assert [paper[:2], predictor[:2]] == [["paper", "D4"], [f"'{ODD}", "D4"]]
    expected = [0.653692, 1.849044, 19.82, -9.878, 40.784]
    assert [*map(float, paper[2:7])] == pytest.approx(expected, rel=3e-4)
    assert (round(float(predictor[2]), 3), predictor[3:5]) == (6.327, ["0.0", ""])
    assert re.search(r"2 m too deep [^;]* 1\.135 m", predictor[7])
    assert "at least 4 h" in predictor[7]
    assert "comes to rest at an error of" in banded[7]
    assert not_run[2:7] == [""] * 5
    assert "dead band" in not_run[7]
    with xarray.open_dataset(study.path / "results/laws.nc") as data:
        assert data.critical_delay.sel(law=ODD, diver="D4") == float(predictor[2])


@pytest.mark.slow
def test_the_figure(study):
    looks = styles_of(study.divers, {"divers": study.divers})
    figure = render(script("plot/laws")["draw"], netcdf.read(study.path / "results/laws.nc"), looks)
    texts = [text for text, _ in drawn_texts(figure)]
    assert {"at rest", "1.85 m", "no run", r"=my {law} \$x\$"} <= set(texts)
    assert advice_on(figure) == []
    assert "the end depends on the start" in " ".join(
        netcdf.read_notes(study.path / "results/laws.nc")
    )
    assert layout_faults(figure) == []


@pytest.mark.slow
def test_all_of_the_figures_text_follows_a_studys_font_size(study):
    looks = styles_of(study.divers, {"divers": study.divers})
    result = netcdf.read(study.path / "results/laws.nc")
    style = {"font.size": "12", "figure.figsize": "10.8, 1"}
    figure = render(script("plot/laws")["draw"], result, looks, style)
    sizes = {text.get_fontsize() for ax in figure.axes for text in ax.texts}
    assert sizes == {7 * 12 / 8}


@pytest.mark.slow
def test_an_edit_reruns_that_law_and_a_fault_names_its_line(study, tmp_path):
    study = study.clone(tmp_path / "copy")
    study.edit(f"config/laws/{ODD}.py", "seen(0).state", "seen(0).states")
    assert study.run("all", "--dry-run").count("Running the divers") == 1
    said = study.run("laws", succeeds=False)
    assert said.count("Running the divers") == 1
    assert f"config/laws/{ODD}.py:13: AttributeError" in said
    assert "Traceback" not in said

    shutil.rmtree(study.path / "config/laws")
    assert "Put a Python file for each in" in study.run("laws", succeeds=False)


def test_a_laws_recipe_covers_the_laws_that_it_imports_and_the_helpers(tmp_path, monkeypatch):

    monkeypatch.chdir(Project.study(tmp_path).path)
    (tmp_path / "config/laws/variant.py").write_text(VARIANT, encoding="utf-16")
    (tmp_path / "config/laws/_beliefs.py").write_text("BELIEF = 1.5")
    recipes = type("Recipes", (), {"recipe": staticmethod(lambda _, values: [*values["files"]])})
    laws = LawFiles(recipes, {"divers": {}, "constants": {}})
    assert laws.compute("variant") == ["_beliefs.py", "predictor.py", "variant.py"]
    assert laws.compute("predictor") == ["_beliefs.py", "predictor.py"]
    assert laws.compute("paper") == []

    monkeypatch.setattr("sys.path", sys.path.copy())
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    assert load_law(tmp_path / "config/laws/variant.py").parameters["belief"] == 1.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x = 1\ndef f(:\n", r"law\.py:2: invalid syntax"),
        ("x = 1\nimport absent\n", r"law\.py:2: ModuleNotFoundError"),
        ("x = 1\nfrom ._mine import y\n", r"law\.py:2: .* with no dot: from _helpers import"),
        ("x = 1\n", "defines no law"),
        ("import porpoise\na, b = (porpoise.law(lambda t, s, p: 0) for _ in 'ab')", "2 laws"),
        ("import elsewhere\n", "an edit to which would go unnoticed"),
        ("import up.elsewhere\n", "an edit to which would go unnoticed"),
    ],
)
def test_a_file_that_has_no_one_law(tmp_path, monkeypatch, text, words):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    (tmp_path / "elsewhere.py").touch()
    (tmp_path / "laws").mkdir()
    (tmp_path / "laws/up").symlink_to("..")
    (tmp_path / "laws/law.py").write_text(text)
    with pytest.raises(InputError, match=words):
        load_law(tmp_path / "laws/law.py")


DATACLASS = """
from __future__ import annotations
from dataclasses import dataclass
import porpoise
from linked.scales import SCALE

@dataclass
class Gains:
    error: float = 1.6e-3 * SCALE
    velocity: float = 2.6e-3

GAINS = Gains()

@porpoise.law
def mine(t, seen, p):
    return GAINS.error * seen(p.delay).error + GAINS.velocity * seen(p.delay).velocity
"""


def test_a_law_with_a_dataclass_and_a_linked_folder_that_has_loops(tmp_path, monkeypatch, divers):
    monkeypatch.chdir(Project.study(tmp_path / "study").path)
    monkeypatch.setattr("sys.path", sys.path.copy())
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    laws = tmp_path / "study/config/laws"
    data = tmp_path / "data"
    data.mkdir()
    (data / "scales.py").write_text("SCALE = 1.0")
    (laws / "mine.py").write_text(DATACLASS)
    links = {laws / "linked": data, laws / "up": "..", laws / "self": "self"}
    for link, target in (links | {data / "back": laws, data / "again": "."}).items():
        link.symlink_to(target)
    recipes = type("Recipes", (), {"recipe": staticmethod(lambda _, values: values["files"])})
    before = LawFiles(recipes, {"divers": {}, "constants": {}}).compute("mine")
    assert [*before] == ["linked/scales.py", "mine.py"]
    own, built_in = (
        simulate(divers["D1"], 30, initial_error=1, law=law)
        for law in (load_law(laws / "mine.py"), None)
    )
    assert own.error == pytest.approx(built_in.error, abs=1e-9)
    (data / "scales.py").write_text("SCALE = 2.0")
    assert LawFiles(recipes, {"divers": {}, "constants": {}}).compute("mine") != before


@pytest.mark.slow
def test_a_random_laws_values_state_their_seeds_time_and_error(divers):
    trial = Trial(divers["D3"], EXAMPLES["random_delay"])
    onset, margins, swing = trial.notes
    assert re.search(r"mean of seeds 0 to 15 .*15,836 s.*standard error of 0\.00", onset)
    assert re.search(r"narrowest of seeds 0 to 3 .*4 h.*differ", margins)
    assert re.search(r"means of seeds 0 to 3 .*4,000 s.*second half.*standard errors", swing)


@pytest.mark.slow
def test_a_threshold_has_no_onset_but_a_swing(divers):
    diver = replace(divers["D1"], target_depth=5.2)
    trial = Trial(diver, adjustable.using(threshold=0.02))
    assert "unstable throughout" in trial.cautions[0]
    assert "from 1 m too deep the diver is lost, at the surface" in trial.notes
    assert re.search(r"0\.01 m too deep .*swinging by 0\.0", trial.cautions[-1])
