"""The docs say what the code does."""

import re
import shutil
import textwrap

import pytest
import xarray

import porpoise
from porpoise import limits
from porpoise.config.validate import allowed, rule_for
from porpoise.pipeline.figures import FIGURES
from project import ROOT, replace_once


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def rows(text):
    """The cells of each table row that starts with code."""
    lines = [line for line in text.splitlines() if line.startswith("| `")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def code(text, language):
    return textwrap.dedent(re.search(rf"```{language}\n(.*?) *```", text, re.DOTALL)[1])


def schema_rows(key):
    """Each key under this one, with its unit and what it allows."""
    rule = rule_for(key)
    if key in [("divers",), ("sweeps",)]:
        yield from schema_rows((*key, "NAME"))
    elif key[-1:] == ("axes",):
        for name in rule_for((*key, "AXIS"))["properties"]:
            yield from schema_rows((*key, "AXIS", name))
    elif rule.get("title") == "RunKeys":
        yield key, "", "run"
    elif "start" in rule.get("properties", {}):
        start = rule_for((*key, "start"))
        yield key, start["unit"], f"grid: {start['description']}"
    elif "properties" in rule:
        for name in rule["properties"]:
            yield from schema_rows((*key, name))
    elif "items" in rule:
        item = rule_for((*key, 0))
        each = item.get("description", "a diver's numeric keys")
        yield key, item.get("unit", ""), f"{rule['description']}: {each}"
    else:
        yield key, rule.get("unit", ""), rule.get("description") or allowed(rule)


def test_the_reference_has_every_key_with_its_unit_and_range():
    run = ("bifurcation", "run")
    expected = [
        (key[-1:], *rest)
        for name in rule_for(run)["properties"]
        for key, *rest in schema_rows((*run, name))
    ]
    expected += schema_rows(())
    documented = rows(page("config").partition("## Keys")[2])
    assert [row[:3] for row in documented] == [
        [f"`{'.'.join(key)}`", unit, range_] for key, unit, range_ in expected
    ]


@pytest.mark.parametrize(
    "name", ["STEPS", "TOTAL_STEPS", "GRID_POINTS", "SWEEP_POINTS", "CHUNKS", "BYTES", "VALUES"]
)
def test_limits_are_stated(name):
    assert f"| {getattr(limits, f'MAX_{name}'):,} |" in page("config")


def test_the_stated_defaults_are_the_schemas():
    for row in rows(page("config").partition("### audit")[2]):
        rule = rule_for(tuple(row[0].strip("`").split(".")))
        stated = re.search(r"Default (\S+)$", row[3])
        assert (stated and stated[1].strip("`")) == (
            str(rule["default"]) if "default" in rule else None
        )


def test_the_public_api_is_the_documented_one():
    documented = [name for row in rows(page("library")) for name in re.findall(r"`(\w+)`", row[0])]
    assert sorted(documented) == sorted(porpoise.__all__)
    assert [getattr(porpoise, name).__name__ for name in documented] == documented


def test_the_library_example_prints_what_it_says(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    example = code(page("library"), "python")
    exec(example, {})
    delay, unstable, outcome, period = capsys.readouterr().out.split()
    for said in f"# {float(delay):.3f} s", f"# {unstable}:", f"# {outcome} {float(period):.1f} s":
        assert said in example


def test_the_walk_through_adds_a_diver(tmp_path):
    file = shutil.copytree(ROOT / "config", tmp_path / "config") / "divers.yaml"
    replace_once(file, "D1:", "D1: &wetsuit")
    file.write_text(file.read_text() + textwrap.indent(code(page("own-divers"), "yaml"), "  "))
    assert porpoise.load_divers(file.parent)["Slow"].delay == 4


def test_the_netcdf_layout_and_its_example(paper, monkeypatch, capsys):
    layout = rows(page("outputs").partition("| file | dimensions")[2])
    assert [row[0].strip("`") for row in layout] == list(FIGURES)
    for row in layout:
        (name,), dimensions, variables = (re.findall(r"`(\w+)`", cell) for cell in row)
        with xarray.open_dataset(paper.path / f"results/{name}.nc") as data:
            assert set(dimensions) == set(data.dims)
            assert set(variables) <= set(data.data_vars)
    monkeypatch.chdir(paper.path)
    exec(code(page("outputs"), "python"), {})
    assert re.fullmatch(r"19\.716\d+ 3\.0\n", capsys.readouterr().out)
