"""results/numbers.tex, read by a real LaTeX."""

import os
import re
import shutil
import subprocess
import textwrap

import pytest
import xarray

from docs_text import code, page, rows
from porpoise.claims.claim import Claim
from porpoise.files.netcdf import Result
from project import Project
from scripts_in_process import script

pytestmark = pytest.mark.slow

# Each diver's name, and how an author types it.
NAMES = {
    "Zoë_2 & co. $5~": "Zoë_2 & co. $5~",
    "50% {odd #1": r"50\% \{odd \#1",
    r"\input{secret}": r"\\input\{secret\}",
    "^^5cbye": r"^\^5cbye",
    "a b": "a b",
    "a  b": r"a \ b",
}


def typeset(folder, document):
    """The text of the PDF, or else LaTeX's log."""
    if not (shutil.which("pdflatex") or os.getenv("PORPOISE_NEEDS_BROWSER")):
        pytest.skip("needs pdflatex and pdftotext")
    (folder / "paper.tex").write_text(document, encoding="utf-8")
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    options = {"cwd": folder, "capture_output": True, "text": True, "errors": "replace"}
    done = subprocess.run(latex, **options)
    if done.returncode == 0:
        done = subprocess.run(["pdftotext", "paper.pdf", "-"], check=True, **options)
    return " ".join(done.stdout.split())


def document_with(body):
    preamble = r"\documentclass{article}\input{results/numbers.tex}"
    return rf"{preamble}\begin{{document}}{body}\end{{document}}"


def test_the_manuals_document_quotes_the_present_results(paper, tmp_path):
    project = paper.clone(tmp_path / "copy")
    assert project.rerun("results/numbers.tex") == {"results/numbers.tex"}
    text = typeset(project.path, code(page("studies"), "latex"))
    assert "sets in at 3.356996 s" in text
    abscissa = float(project.table("divers")["D1"]["abscissa"])
    assert f"is \N{MINUS SIGN}{-abscissa:.6g}, and its regime is hover" in text

    every_claim = " ".join(rf"\porpoise{{{claim}}}" for claim in project.table("claims"))
    text = typeset(project.path, document_with(every_claim))
    assert "0.00009958" in text
    assert "5.53\N{MULTIPLICATION SIGN}10\N{MINUS SIGN}7" in text.replace(" ", "")
    unknown = typeset(project.path, document_with(r"\porpoise{bifurcation.critical_dealy}"))
    assert "Error: No value for bifurcation.critical_dealy" in unknown


def test_a_divers_name_stays_text_and_a_missing_value_is_an_error(tmp_path):
    result = Result()
    result.axis("diver", [*NAMES, "weak"], "1", "diver")
    result.add("critical_delay", "diver", [1.0, 2, 3, 4, 5, 6, float("nan")], "s", "onset")
    (tmp_path / "results").mkdir()
    numbers = script("report/numbers_tex")["numbers_tex"]({"divers": result}, [])
    (tmp_path / "results/numbers.tex").write_text(numbers, encoding="utf-8")

    body = " ".join(rf"\porpoise{{divers.{typed}.critical_delay}}" for typed in NAMES.values())
    text = typeset(tmp_path, document_with(body))
    assert text.startswith("1.00000 2.00000 3.00000 4.00000 5.00000 6.00000")
    missing = typeset(tmp_path, document_with(r"\porpoise{divers.weak.critical_delay}"))
    assert "Error: No value for divers.weak.critical_delay" in missing


def test_a_wrong_shortcut_is_an_error_that_names_the_id_to_use(tmp_path):
    name = "50% #1"
    envelope, divers = Result(), Result()
    for result in envelope, divers:
        result.axis("diver", [name], "1", "diver")
    envelope.add("diver_as_published", "diver", [0], "1", "")
    envelope.add("deep_limit", "diver", [8.0], "m", "")
    divers.add("deep_margin", "diver", [1.215], "m", "")
    results = {"envelope": envelope, "divers": divers}
    (tmp_path / "results").mkdir()
    (tmp_path / "results/numbers.tex").write_text(
        script("report/numbers_tex")["numbers_tex"](results, [])
    )

    right = r"divers.50\% \#1.deep_margin"
    assert typeset(tmp_path, document_with(rf"\porpoise{{{right}}}")).startswith("1.215")
    log = typeset(tmp_path, document_with(r"\porpoise{envelope.50\% \#1.deep_limit}"))
    assert "Package porpoise Error" in log
    assert right in log


def write_numbers(folder, **values):
    """A numbers.tex with these values, each under the id mine.<name> and with its digits."""
    claims, results = [], {}
    for name, (printed, value) in values.items():
        claims.append(Claim(f"mine.{name}", printed, "", "", source=f"a.tsv:{name}"))
        results[claims[-1].source] = Result()
        results[claims[-1].source].add("value", "", value, "", "")
    (folder / "results").mkdir()
    numbers = script("report/numbers_tex")["numbers_tex"](results, claims)
    (folder / "results/numbers.tex").write_text(numbers)


def test_decimals_are_rounded_from_all_digits_and_the_bare_value_computes(tmp_path):
    write_numbers(tmp_path, a=("-1.25", -1.2496), tiny=("-5.53e-07", -5.53e-7), word=("", "a_b"))
    body = [rf"\porpoise[{decimals}]{{mine.a}}" for decimals in (0, 1, 2, 3, 6)]
    body += [r"\porpoise[2]{mine.tiny}", r"\porpoise{mine.a}", r"\fpeval{2*\porpoisevalue{mine.a}}"]
    body += [r"\fpeval{1e7*\porpoisevalue{mine.tiny}}", r"\texttt{\porpoise[2]{mine.word}}"]
    text = typeset(tmp_path, document_with("; ".join(body))).replace("\N{MINUS SIGN}", "-")
    assert text.startswith("-1; -1.2; -1.25; -1.250; -1.249600; 0.00; -1.25; -2.5; -5.53; a")


def test_a_title_in_capitals_and_a_bookmark(tmp_path):
    write_numbers(tmp_path, Thin=("5.53e-07", 5.53e-7), a=("-1.25", -1.25), A=("7", 7.0))
    document = r"""
    \documentclass{amsart}\input{results/numbers.tex}\usepackage[pdfencoding=pdfdoc]{hyperref}
    \title{At \porpoise[8]{mine.Thin}}
    \begin{document}\maketitle\tableofcontents
    \section{Near \porpoise{mine.Thin}, \porpoise[1]{mine.a} and \porpoise{mine.A}}\end{document}
    """
    typeset(tmp_path, document)
    assert typeset(tmp_path, document).startswith("AT 0.00000055")
    assert "Near 5.53e-07, -1.2 and 7" in (tmp_path / "paper.out").read_text()
    ambiguous = document.replace(r"[8]{mine.Thin}", "{mine.a}")
    assert "No value for MINE.A" in typeset(tmp_path, ambiguous)


def test_the_manuals_example_from_the_divers_to_the_manuscript(paper, tmp_path):
    divers = code(page("studies"), "yaml fragment")
    text = page("studies").partition("## From a sweep to a manuscript")[2].partition("\n## ")[0]
    sweep, command, manuscript = re.findall(r"```\w+.*?\n(.*?)```", text, re.DOTALL)
    study = Project.study(tmp_path)
    shutil.copytree(paper.path / "results", tmp_path / "results")
    with (tmp_path / "config/divers.yaml").open("a") as file:
        file.write(textwrap.indent(divers, "  "))
    # The margins are slow to find, so this keeps only the two depths that the manuscript quotes.
    sweep = sweep.replace("start: 3, stop: 40, points: 38", "start: 5, stop: 40, points: 2")
    study.edit("config/config.yaml", "\nsweeps:\n", f"\nsweeps:\n{sweep}")
    study.edit("config/claims.tsv", "\tmeaning\n", "\tmeaning\tsource\n")
    with (tmp_path / "config/claims.tsv").open("a") as file:
        file.writelines("\t\t\t\t".join(row).replace("`", "") + "\n" for row in rows(text))

    study.run(*command.split()[3:])
    assert "The onset rises from 1.53 s to 3.35 s." in typeset(tmp_path, manuscript)
    study.accept()
    study.run("check")
    swept = xarray.load_dataset(tmp_path / "results/sweeps/depth.nc").sel(diver="Thick")
    assert swept.shallow_margin.sel(target_depth=5) == swept.deep_margin.sel(target_depth=5) == 0
