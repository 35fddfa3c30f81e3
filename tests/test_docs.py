"""The docs say what the code does."""

import ast
import doctest
import inspect
import json
import re
import runpy
import tomllib
from dataclasses import is_dataclass
from pathlib import Path

import jsonschema
import pytest
import snakemake
import xarray
import yaml

import porpoise
from docs_text import page, rows
from porpoise.config.editor_schema import editor_schema
from porpoise.config.figures import FIGURES
from porpoise.config.load import load_config
from porpoise.validation import limits
from project import ROOT, SMALL
from write_keys import with_reference

ANY_NAME = {"divers": "NAME", "sweeps": "NAME", "sweeps.NAME.axes": "AXIS"}


def test_the_reference_and_the_editors_schema_are_those_of_the_types():
    """docs/refresh --keys rewrites them."""
    assert page("config") == with_reference(page("config"))
    assert (ROOT / "config/schema.json").read_text(encoding="utf-8") == editor_schema()


def test_the_reference_has_every_key_with_its_unit_range_and_meaning():
    def keys(values, key=""):
        if not isinstance(values, dict) or key in documented:
            return [key]
        names = {name: ANY_NAME.get(key, name) for name in values}
        return [found for n in names for found in keys(values[n], f"{key}.{names[n]}".strip("."))]

    documented = {
        row[0].strip("`"): row[1:] for row in rows(page("config").partition("## Keys")[2])
    }
    assert set(keys(load_config(ROOT / "config"))) <= documented.keys()
    assert all(range_ and meaning for _, range_, meaning in documented.values())
    assert documented["explorer.horizon"] == [
        "s",
        "a number in (0, 10000]",
        "The time that the chart shows. Default 400",
    ]


def test_an_editor_accepts_the_config_and_any_layer_and_marks_faults():
    validator = jsonschema.Draft7Validator(json.loads(editor_schema()))
    validator.check_schema(validator.schema)
    for path in [*ROOT.glob("config/*.yaml"), SMALL]:
        validator.validate(yaml.safe_load(path.read_text()))
    validator.validate({"study": {"mine": 1}, "audit": None})
    for fault in [
        {"divers": {"X": {"dealy": 2}}},
        {"divers": {"X": {"suit_gas": 6}}},
        {"divers": {"X": {"delay": "2,5"}}},
        {"sweeps": {"x": {"axes": {"colour": {}}}}},
        {"envelop": {}},
    ]:
        assert not validator.is_valid(fault)


def test_every_folder_of_the_package_has_its_line():
    folders = {path.parent.name for path in ROOT.glob("scripts/porpoise/*/__init__.py")}
    assert folders == set(re.findall(r"^ {4}(\w+)/ ", page("architecture"), re.MULTILINE))


LIMITS = {
    "STEPS": ("config", "steps in one run"),
    "TOTAL_STEPS": ("config", "steps in one batch of runs, such as the envelope"),
    "GRID_POINTS": ("config", "points in one plane"),
    "SWEEP_POINTS": ("config", "points in one sweep"),
    "CHUNKS": ("config", "chunks in one sweep"),
    "BYTES": ("config", "bytes in one file"),
    "VALUES": ("config", "keys and values in one YAML file, aliases expanded"),
    "NESTING": ("config", "levels of nesting in one YAML file"),
    "LOG_BYTES": ("dives", "bytes in a log, or in all members of an archive once unpacked"),
    "FIT_BYTES": ("dives", "bytes in a FIT file"),
    "XML_TOKEN": ("dives", "characters in one XML tag or comment"),
    "DIVES": ("dives", "dives in a log"),
    "LOG_SAMPLES": ("dives", "samples in a log"),
    "DIVE_SAMPLES": ("dives", "samples in a dive"),
}


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.startswith("MAX_")])
def test_each_limit_is_stated_in_its_own_row(name):
    where, row = LIMITS[name.removeprefix("MAX_")]
    assert f"| {row} | {getattr(limits, name):,} |" in page(where).splitlines()


def test_the_public_api_is_the_documented_one():
    documented = [name for row in rows(page("library")) for name in re.findall(r"`(\w+)`", row[0])]
    assert sorted(documented) == sorted(porpoise.__all__)
    assert [getattr(porpoise, name).__name__ for name in documented] == documented


@pytest.mark.parametrize("name", porpoise.__all__)
def test_the_help_names_each_argument_and_its_examples_run(name, monkeypatch):
    thing = getattr(porpoise, name)
    headings = " ".join(line for line in inspect.getdoc(thing).splitlines() if " : " in line)
    if inspect.isfunction(thing):
        assert set(inspect.signature(thing).parameters) <= set(re.findall(r"\w+", headings))
        assert re.search(r"(Returns|Yields)\n---", inspect.getdoc(thing))
    elif is_dataclass(thing):
        assert set(thing.__annotations__) <= set(re.findall(r"\w+", headings))
    monkeypatch.chdir(ROOT)
    for examples in doctest.DocTestFinder(recurse=False).find(thing):
        assert not doctest.DocTestRunner().run(examples).failed


def test_the_librarys_reference_is_that_of_the_docstrings():
    """docs/refresh --keys rewrites it."""
    reference = runpy.run_path(str(ROOT / "docs/write_reference.py"))["reference"]()
    assert page("reference") == reference
    assert re.findall(r"^## (\w+)$", reference, re.MULTILINE) == sorted(
        porpoise.__all__, key=str.lower
    )
    assert "- `horizon` (float): The length of the run, in s." in reference


def texts_in(path):
    """Each string of a source file, with three dots for what an f-string fills in."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.JoinedStr):
            yield "".join(
                part.value if isinstance(part, ast.Constant) else "..." for part in node.values
            )
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def test_each_message_that_the_manual_explains_is_one_that_can_be_printed():
    sources = [*ROOT.glob("scripts/**/*.py"), ROOT / "envs/run"]
    sources += [Path(snakemake.__file__).with_name("exceptions.py")]
    sources += Path(snakemake.__file__).parent.glob("persistence/__init__.py")
    texts = [text for path in sources for text in texts_in(path)]
    texts.append((ROOT / "Snakefile").read_text())  # which Python cannot parse
    messages = [row[0].strip("`") for row in rows(page("troubleshooting"))]
    assert len(messages) > 30
    assert [message for message in messages if not any(message in text for text in texts)] == []


def test_the_architectures_way_in_names_files_that_exist():
    files = re.findall(
        r"^\d\. `([\w/.]+)`", page("architecture").partition("## The folders")[0], re.M
    )
    assert len(files) == 6
    assert [file for file in files if not (ROOT / file).exists()] == []


def test_the_architectures_layers_are_those_that_are_enforced():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    layers = [set(layer.split(" | ")) for layer in settings["contracts"][0]["layers"]]
    folders = re.findall(r"^ {4}(\w+)/ ", page("architecture"), re.MULTILINE)
    ranks = [next(n for n, layer in enumerate(layers) if name in layer) for name in folders]
    assert ranks == sorted(ranks)


def test_every_link_leads_to_a_file_and_a_heading():
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
            target = path.parent / file if file else path
            assert target.exists(), (path, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                assert anchor in slugs, (path, file, anchor)


def test_the_netcdf_layout(paper):
    layout = rows(page("outputs").partition("| file | dimensions")[2])
    assert [row[0].strip("`") for row in layout] == list(FIGURES)
    for row in layout:
        (name,), dimensions, variables = (re.findall(r"`(\w+)`", cell) for cell in row)
        with xarray.open_dataset(paper.path / f"results/{name}.nc") as data:
            assert set(dimensions) == set(data.dims)
            assert set(variables) <= set(data.data_vars)
