"""Every block of Python, YAML and Snakefile in the manual is run, in the order of its page.

A word after the language of a block's fence says how it is treated:

- `fragment`: it is left out.
- `script`: it is only saved, under the name in its first line, for a later Snakefile to run.
- `output`: the shell block before it is run, and must print each of its lines. Three dots stand
  for any text.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from docs_text import code, page
from porpoise.config.load import load_config
from project import ROOT, Project, replace_once

BLOCK = re.compile(
    r"^( *)```(\w*)( fragment| script| output)?\n(.*?)^\1```", re.DOTALL | re.MULTILINE
)
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
TEXTS = {path.stem: path.read_text("utf-8") for path in PAGES}
RUN = {"python", "yaml", "snakemake"}
BUILD = {"output", "snakemake"}  # the blocks that start Snakemake
RUN_ELSEWHERE = {"mplstyle", "latex"}  # by test_own_style.py and test_numbers_tex.py


def blocks_of(name):
    found = BLOCK.findall(TEXTS[name])
    return [
        (mark.strip() or kind, textwrap.dedent(text))
        for _, kind, mark, text in found
        if mark != " fragment"
    ]


def run_python(block, capsys):
    exec(block, {})
    said = re.findall(r"^print\(.*  # (.*)$", block, re.MULTILINE)
    assert len(said) == block.count("print(")
    assert capsys.readouterr().out.splitlines() == said


def run_yaml(block):
    """Its first line is a comment that names its file."""
    file = Path(block.splitlines()[0].split()[-1])
    if file.parent.name == "config":
        replace_once(file, "D1:", "D1: &wetsuit")
        file.write_text(file.read_text() + block)
        assert load_config(Path("config"))["divers"]["Slow"]["delay"] == 4
    elif file.parent.name != "workflows":  # which tests/workflow/test_study_in_ci.py runs
        file.write_text(block)
        load_config(Path("config"), [file])


def run_snakefile(block, study):
    (study.path / "Snakefile").write_text(block)
    (study.path / "figures/regimes.png").unlink()
    assert {"figures/regimes.png", "results/index.html"} <= study.rerun()
    last_input = re.search(r'rules\.all\.input, "(.*)"', block)[1]
    start = b"%PDF" if last_input.endswith(".pdf") else b"diver\t"
    assert (study.path / last_input).read_bytes().startswith(start)


def run_diff(block):
    old, new = (line[1:] for line in block.splitlines())
    replace_once(Path("config/divers.yaml"), old, new)


def run_shell(commands, expected):
    """The tests already run in the environment that `envs/run` would enter."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}"
    said = subprocess.run(
        ["bash", "-c", commands.replace("envs/run ", "")],
        env=os.environ | {"PATH": path, "PYTHONPATH": "", "GITHUB_STEP_SUMMARY": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ).stdout
    for line in expected.splitlines():
        pattern = ".*".join(map(re.escape, line.split("...")))
        assert re.search(f"^{pattern}$", said, re.MULTILINE), (line, said)


def test_each_block_is_of_a_known_kind():
    kinds = {kind for name in TEXTS for kind, _ in blocks_of(name)}
    assert (
        kinds
        == RUN
        | {"script", "output", "sh", "text", "math", "diff", "mermaid", "pycon"}
        | RUN_ELSEWHERE
    )


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if BUILD & dict(blocks_of(name)).keys() else [])
        for name in sorted(TEXTS.keys() - {"tutorial"})
        if RUN & dict(blocks_of(name)).keys()
    ],
)
def test_a_pages_blocks_run(name, paper, tmp_path, monkeypatch, capsys):
    study = Project.study(tmp_path)
    for outputs in "results", "figures":
        shutil.copytree(paper.path / outputs, tmp_path / outputs)
    monkeypatch.chdir(tmp_path)
    for kind, block in blocks_of(name):
        if kind == "python":
            run_python(block, capsys)
        elif kind == "yaml":
            run_yaml(block)
        elif kind == "diff":
            run_diff(block)
        elif kind == "sh":
            commands = block
        elif kind == "output":
            run_shell(commands, block)
        elif kind == "script":
            Path(block.splitlines()[0].split()[-1]).write_text(block)
        elif kind == "snakemake":
            run_snakefile(block, study)


@pytest.mark.slow
def test_the_tutorial_and_its_selective_rerun(paper, tmp_path, monkeypatch, capsys):
    text, project = page("tutorial"), paper.clone(tmp_path / "copy")
    assert paper.said.splitlines()[-1] in text
    old, new = (line[1:] for line in code(text, "diff").splitlines())
    project.edit("config/divers.yaml", old, new)
    said = project.run("regimes", "divers")
    reason = re.search(r"```text\n(Reason: .*)", text)[1]
    assert reason in said.splitlines()
    assert "Computing results/open_loop.nc" not in project.run("--dry-run")
    assert project.table("divers")["D1"]["regime"] == "porpoising"
    monkeypatch.chdir(project.path)
    for kind, block in blocks_of("tutorial"):
        assert kind not in RUN - {"python"}
        if kind == "python":
            run_python(block, capsys)


def test_the_tutorials_graph_is_part_of_the_one_that_snakemake_prints(tmp_path):
    printed = Project.study(tmp_path).run("all", "--rulegraph", "mermaid-js")
    names = dict(re.findall(r"(id\d+)\[(\w+)\]", printed))
    edges = {(names[start], names[end]) for start, end in re.findall(r"(\w+) --> (\w+)", printed)}
    shown = re.findall(r"(\w+) --> (\w+)", code(page("tutorial"), "mermaid"))
    assert len(shown) > 5
    assert set(shown) <= edges
