"""results/numbers.tex, read by a real LaTeX."""

import os
import shutil
import subprocess

import pytest

from docs_text import code, page
from porpoise.files.netcdf import Result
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
