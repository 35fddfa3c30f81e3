"""Every block of Python, YAML and Snakefile in the manual is run, in the order of its page.

A block whose fence has the word `fragment` after its language is left out. One with the word
`script` is only saved, under the name in its first line, for a later Snakefile to run.
"""

import re
import shutil
import textwrap
from pathlib import Path

import pytest

from docs_text import code, page
from porpoise.config.load import load_config
from project import ROOT, Project, replace_once

BLOCK = re.compile(r"^( *)```(\w*)( fragment| script)?\n(.*?)^\1```", re.DOTALL | re.MULTILINE)
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
TEXTS = {path.stem: path.read_text("utf-8") for path in PAGES}
RUN = {"python", "yaml", "snakemake"}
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
    shutil.rmtree(study.path / "figures")
    written = study.rerun()
    assert sum(name.endswith(".png") for name in written) == 9
    last_input = re.search(r'rules\.all\.input, "(.*)"', block)[1]
    start = b"%PDF" if last_input.endswith(".pdf") else b"diver\t"
    assert (study.path / last_input).read_bytes().startswith(start)


def test_each_block_is_of_a_known_kind():
    kinds = {kind for name in TEXTS for kind, _ in blocks_of(name)}
    assert kinds == RUN | {"script", "sh", "text", "math", "diff"} | RUN_ELSEWHERE


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if name == "studies" else [])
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
        elif kind == "script":
            Path(block.splitlines()[0].split()[-1]).write_text(block)
        elif kind == "snakemake":
            run_snakefile(block, study)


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
