import re
import shutil
import sys
from datetime import date
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

import porpoise
from porpoise.study.command import main
from porpoise.study.start import STUDY_SNAKEFILE
from project import ROOT, Project


@pytest.mark.slow
def test_a_study_runs_the_workflow_on_its_own_config(tmp_path):
    main(["init", str(tmp_path / "my study")])
    study = Project(tmp_path / "my study")
    study.edit("config/divers.yaml", "delay: 2.0", "delay: 3.5")
    assert study.run("--dry-run").count("Drawing figures/") == 9
    said = study.run("divers")
    assert study.table("divers")["D1"]["regime"] == "porpoising"
    assert "numbers match" not in said  # the claims were not asked for


@pytest.mark.slow
def test_a_study_may_add_rules_with_any_wildcards(tmp_path):
    main(["init", str(tmp_path)])
    own = 'rule own:\n    output: "{name}.{chunk}.txt"\n    shell: "touch {output}"\n'
    (tmp_path / "Snakefile").write_text((tmp_path / "Snakefile").read_text() + own)
    Project(tmp_path).run("my.notes.txt")
    assert (tmp_path / "my.notes.txt").exists()


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "Snakefile").write_text("mine")
    with pytest.raises(SystemExit, match=r"nothing was written.*Snakefile"):
        main(["init", str(tmp_path)])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(SystemExit, match="cannot write"):
        main(["init", str(tmp_path / "Snakefile")])


def test_init_leaves_a_gitignore_alone(tmp_path):
    (tmp_path / ".gitignore").write_text("mine")
    main(["init", str(tmp_path)])
    assert (tmp_path / ".gitignore").read_text() == "mine"


def test_a_folder_without_config_is_named(tmp_path):
    said = Project(tmp_path).run("-s", ROOT / "Snakefile", succeeds=False)
    assert f"There is no folder {tmp_path / 'config'}" in said
    assert "porpoise init" in said


@pytest.mark.parametrize(
    ("flag", "text"), [("--version", porpoise.__version__), ("--help", "init")]
)
def test_flags(capsys, flag, text):
    with pytest.raises(SystemExit, match="0"):
        main([flag])
    assert text in capsys.readouterr().out


def regime_in(study, folder="."):
    return Project(study.path / folder).table("divers")["D1"]["regime"]


@pytest.mark.slow
def test_a_configfile_directive_lies_between_config_and_the_command_line(tmp_path):
    study = Project.study(tmp_path, 'configfile: "mine.yaml"\n' + STUDY_SNAKEFILE)
    (tmp_path / "mine.yaml").write_text("divers: {D1: {delay: 4, label: no}, D2: {label: first}}")
    (tmp_path / "later.json").write_text('{\n\t"divers": {\n\t\t"D2": {"label": "second"}\n\t}\n}')
    study.run("divers", "--configfile", "later.json")
    rows = study.table("divers")
    assert float(rows["D1"]["abscissa"]) == pytest.approx(0.136, abs=5e-4)
    assert [rows["D1"]["label"], rows["D2"]["label"]] == ["no", "second"]

    (tmp_path / "mine.yaml").write_text("# Mine.\ndivres: {D1: {delay: 4}}")
    said = study.run("divers", succeeds=False)
    assert "mine.yaml:2: divres is not a known key" in said
    assert re.search(r"`study`.* divers\?", said)


@pytest.mark.slow
def test_config_that_python_sets_above_the_include_is_used(tmp_path):
    above = 'configfile: "mine.yaml"\nconfig["divers"]["D1"]["delay"] *= 2\n'
    study = Project.study(tmp_path, above + STUDY_SNAKEFILE)
    (tmp_path / "mine.yaml").write_text("divers: {D1: {delay: 2}}")
    study.run("divers")
    assert regime_in(study) == "porpoising"


@pytest.mark.slow
def test_config_below_the_include_is_refused_unless_the_rules_do_not_use_it(tmp_path):
    study = Project.study(tmp_path, STUDY_SNAKEFILE + 'configfile: "mine.yaml"\n')
    (tmp_path / "mine.yaml").write_text("divers: {D1: {delay: 4}}")
    said = study.run("divers", succeeds=False)
    assert "divers.D1.delay was 2.0, is 4.0. Move `configfile:`" in said
    assert "Traceback" not in said

    (tmp_path / "mine.yaml").write_text("my_key: 1\nbifurcation: {fit: {max_excess: 1/2}}")
    study.run("divers", "--dry-run", "--config", "divers={D1: {delay: 3}}")


MODULES = """
import porpoise
configfile: "own.yaml"

module quick:
    snakefile: porpoise.snakefile()
    prefix: "quick"

module slow:
    snakefile: porpoise.snakefile()
    config: {"divers": {"D1": {"delay": config["delay"]}}}
    prefix: "slow"

use rule * from quick as quick_*
use rule * from slow as slow_*
"""


@pytest.mark.slow
def test_each_module_has_its_own_config(tmp_path):
    study, targets = Project.study(tmp_path, MODULES), ("quick_divers", "slow_divers")
    (tmp_path / "own.yaml").write_text("delay: 4")
    study.run(*targets, "slow/results/sensitivity.nc")
    assert [regime_in(study, "quick"), regime_in(study, "slow")] == ["hover", "porpoising"]

    shutil.rmtree(tmp_path / ".snakemake")
    (tmp_path / "own.yaml").write_text("delay: 2.5")
    assert study.run(*targets).count("Summing up") == 1
    assert regime_in(study, "slow") == "hover"


OWN_RULE = """
import subprocess, sys
subprocess.run([sys.executable, "-c", ""], check=True)

rule own:
    input: "results/divers.tsv"
    output: "own.txt"
    run:
        subprocess.run([sys.executable, "-c", ""], check=True)
        Path(output[0]).write_text(repr(config["study"]))
"""


@pytest.mark.slow
def test_a_studys_rules_have_their_own_section_and_the_true_path_of_python(tmp_path):
    study = Project.study(tmp_path / "study", STUDY_SNAKEFILE + OWN_RULE)
    (tmp_path / "dive club").symlink_to(sys.prefix)
    study.python = str(tmp_path / "dive club" / Path(sys.executable).relative_to(sys.prefix))
    own = "study: {count: 3, wet: yes, day: 2026-01-02, 7: [0.5], site: lake}\n"
    study.edit("config/config.yaml", "constants:", own + "constants:")
    study.run("own", "--config", "study={site: sea}")
    expected = {"count": 3, "wet": True, "day": date(2026, 1, 2), 7: [0.5], "site": "sea"}
    assert (study.path / "own.txt").read_text() == repr(expected)
    assert "Nothing to be done" in study.run("divers")


@pytest.mark.slow
def test_a_workflow_from_a_url_says_how_to_install_it(tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/Snakefile"
        study = Project.study(tmp_path, f'module p:\n    snakefile: "{url}"\nuse rule * from p\n')
        said = study.run(succeeds=False, env={"no_proxy": "127.0.0.1"})
        server.shutdown()
    assert "`pip install git+" in said
    assert "Traceback" not in said
