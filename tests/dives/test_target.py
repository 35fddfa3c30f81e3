"""The target `dives`, in a study."""

import csv
import gc
import os
import shutil
import subprocess
import weakref

import pytest
import xarray

from docs_text import code, page
from layout import drawn_texts, layout_faults
from porpoise.drawing.page import render
from porpoise.files import netcdf
from porpoise.pipeline.planner.sources import Sources
from project import ROOT, Project
from scripts_in_process import script

pytestmark = pytest.mark.slow

SAMPLES = ROOT / "tests/dives/samples"
AWKWARD = "=trip {1}/<b> $x$ 'é';.ssrf"
PERSONAL = "<divelog><diver name='Zoe Secret' serial='SN4711' gps='12.345678 98.765432'/>"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = Project.study(tmp_path_factory.mktemp("dives"))
    study.without_logs = study.run("dives", succeeds=False)
    (logs := study.path / "dives").joinpath(AWKWARD).parent.mkdir()
    logbook = (SAMPLES / "logbook.ssrf").read_text().partition(">")[2]
    (logs / AWKWARD).write_text(PERSONAL + logbook)
    (logs / "cut\n.fit").write_bytes((SAMPLES / "garmin_gaps.fit").read_bytes()[:999])
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(study.path)
        exec(code(page("dives"), "python"), {})
    study.logs = {path: path.read_bytes() for path in logs.rglob("*") if path.is_file()}
    study.said = study.run("dives")
    return study


def rows(study, name):
    with (study.path / f"results/{name}.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_with_no_logs_it_says_where_to_put_them(study):
    assert f"files in {study.path / 'dives'}{os.sep}" in study.without_logs
    assert "Traceback" not in study.without_logs


def test_each_dive_has_a_row_and_a_bad_file_stops_no_other(study):
    dives = rows(study, "dives")
    assert list(dives[0])[:6] == ["file", "dive", "samples", "duration", "max_depth", "note"]
    assert [(row["file"], row["dive"], row["samples"]) for row in dives] == [
        *((f"'{AWKWARD}", str(n), count) for n, count in enumerate(["241", "211", "41", "0"], 1)),
        ("cut\\n.fit", "1", "0"),
        ("simulated.csv", "1", "601"),
    ]
    assert (dives[0]["interval"], dives[0]["tested_share"]) == ("2.0", "0.75")
    assert dives[1]["note"].startswith("untestable: samples 30 s apart")
    assert "cut short" in dives[4]["note"]
    assert f"cut\\n.fit: {dives[4]['note']}" in study.said


def test_the_holds_and_their_numbers_in_netcdf(study):
    holds = rows(study, "holds")
    fixed = ["file", "dive", "start", "depth", "period", "peak_to_peak", "p", "verdict"]
    assert list(holds[0])[:8] == fixed
    assert [row["verdict"] for row in holds] == ["rhythm"] * 2 + ["untestable"] + ["rhythm"] * 6
    assert (holds[2]["p"], holds[2]["q"]) == ("", "")
    for row in holds[3:]:  # the walk-through's, of D4
        assert float(row["period"]) == pytest.approx(19.81, abs=0.1)
        assert round(float(row["peak_to_peak"]), 1) == 1.8
    data = xarray.load_dataset(study.path / "results/dives.nc")
    assert data.hold_q[0] == float(holds[0]["q"]) >= data.hold_p[0]
    assert data.model_diver.values.tolist() == ["D1", "D2", "D3", "D4"]
    assert data.model_verdict.values.tolist() == ["untestable"] * 2 + ["rhythm"] * 2
    assert data.model_period[2:].values == pytest.approx([31.53, 19.81], rel=0.01)
    assert data.model_peak_to_peak[2:].values == pytest.approx([0.38, 1.85], rel=0.03)


def test_the_page(study):
    text = " ".join((study.path / "results/dives.html").read_text(encoding="utf-8").split())
    parts = ["A rhythm was found in 2 of 2 tested dives", "2 of 3 files gave a dive"]
    parts += ["2 of 4 dives could be tested", "log every 5 s or less"]
    parts += ["serial number or an account", "Dives with a flag", "simulated.csv, dive 1"]
    parts += ["<details> <summary>Read, but with no hold", "cut\\n.fit<small>the FIT file is cut"]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)
    assert " q " not in text.partition("<h2>")[0]
    assert "8 of 8 tested holds have a rhythm" in text
    assert "up to 0.08 would be expected" in text
    assert "Swell and slow breathing give the same rhythm" in text
    assert text.count(' src="data:') == 5
    assert "&lt;b&gt; $x$" in text
    assert "<b>" not in text


def test_no_text_in_a_figure_is_lost_or_covered(study):
    looks = {f"D{n + 1}": {"label": "A diver", "place": n} for n in range(4)}
    summary = render(
        script("plot/dives")["draw"], netcdf.read(study.path / "results/dives.nc"), looks
    )
    assert layout_faults(summary) == []
    assert "Model, logged every 2 s" in dict(drawn_texts(summary))
    for path in study.path.glob("results/dives/*.nc"):
        for _, figure in script("plot/dive_log")["figures_of"](netcdf.read(path)):
            assert layout_faults(figure) == []


def test_the_figures_of_a_logbook_do_not_pile_up(study):
    (path,) = study.path.glob("results/dives/*ssrf*.nc")
    figures = script("plot/dive_log")["figures_of"](netcdf.read(path))
    gc.disable()
    try:
        first, _, _ = (weakref.ref(figure) for _, figure in figures)
        assert first() is None
    finally:
        gc.enable()


def test_logs_are_personal(study):
    assert {path: path.read_bytes() for path in study.logs} == study.logs
    for folder in "results", "figures", "logs":
        for path in filter(os.path.isfile, (study.path / folder).rglob("*")):
            assert not any(
                word in path.read_bytes() for word in (b"Secret", b"SN4711", b"12.345678")
            )
    assert "/dives/" in (ROOT / ".gitignore").read_text().split()
    subprocess.run(["git", "init", "--quiet"], cwd=study.path, check=True)
    subprocess.run(
        ["git", "check-ignore", "--quiet", "dives/simulated.csv"], cwd=study.path, check=True
    )


def test_only_a_new_or_changed_log_is_read_and_one_that_is_gone_leaves_nothing(study, tmp_path):
    copy = study.clone(tmp_path / "copy")
    assert copy.rerun("dives") == set()
    shutil.rmtree((copy.path / "dives" / AWKWARD).parent)
    log = copy.path / "dives/simulated.csv"
    log.write_text("".join(log.read_text().splitlines(keepends=True)[::5]))
    os.utime(log, (1e9, 1e9))
    assert copy.run("dives").count("Reading the dive log") == 1
    assert {row["verdict"] for row in rows(copy, "holds")} == {"untestable"}
    assert not [*copy.path.glob("[rf]*/dives/*ssrf*")]
    assert "No hold could be tested" in (copy.path / "results/dives.html").read_text()


def test_a_file_that_a_user_saved_among_a_logs_pictures_is_not_deleted(study, tmp_path):
    copy = study.clone(tmp_path / "copy")
    (folder,) = copy.path.glob("figures/dives/simulated*")
    (folder / ".DS_Store").touch()
    notes = folder / "1 with my arrows.png"
    notes.write_text("mine")
    hidden = folder / ".remarks"
    hidden.write_text("mine too")
    said = copy.run("dives", "--forceall", succeeds=False)
    assert "1 with my arrows.png would be deleted" in said
    assert "Traceback" not in said
    assert ".remarks" in said
    assert ".DS_Store" not in said
    assert (notes.read_text(), hidden.read_text()) == ("mine", "mine too")

    notes.unlink()
    hidden.unlink()
    assert copy.rerun("dives") == set()


def test_the_default_target_has_none_of_this(study):
    probe = "\nimport atexit, sys\natexit.register(lambda: print(*sys.modules))\n"
    (study.path / "probe.smk").write_text((study.path / "Snakefile").read_text() + probe)
    said = study.run("--dry-run", "--snakefile", "probe.smk")
    assert "porpoise.pipeline.planner.plan" in said
    assert not any(word in said for word in ("porpoise.dives", "fitdecode", "dives_read"))
    scripts = ROOT / "scripts"
    jobs = [*scripts.glob("compute/*.py"), *scripts.glob("plot/*.py"), *scripts.glob("report/*.py")]
    names = [path.relative_to(scripts).as_posix() for path in jobs if "dive_log" not in path.name]
    names = [name for name in names if not name.endswith("/dives.py")]
    assert not [name for name in Sources(scripts).used_by(*names) if "dives/" in name]
