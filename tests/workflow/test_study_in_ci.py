"""The manual's commands for a study and its CI, with a real install of this checkout."""

import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from docs_text import page
from porpoise import __version__
from project import ROOT, Project, replace_once

pytestmark = pytest.mark.slow
COMMIT = "git init -q; git add -A; git -c user.name=t -c user.email=t@example.org commit -qm ."
OWN_RULE = 'rule own:\n    output: "own.txt"\n    shell: "touch {output}"\n\n'


def test_a_study_with_its_own_divers_is_recomputed_and_checked_in_a_clone(tmp_path):
    text, release, study = page("studies"), tmp_path / "release", tmp_path / "study"
    start, *commands = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    accept = next(command for command in commands if "porpoise accept" in command)
    workflow = yaml.safe_load(re.search(r"```yaml\n(# \.github.*?)```", text, re.DOTALL)[1])
    env = os.environ | {"PATH": f"{tmp_path}/env/bin:{os.defpath}", "PYTHONPATH": ""}
    env |= {"GITHUB_STEP_SUMMARY": str(tmp_path / "summary")}
    env |= {"PIP_COMPILE": "0"}  # which would take longer than the rest of the install

    def shell(commands, folder):
        options = {"cwd": folder, "env": env, "capture_output": True, "text": True}
        done = subprocess.run(["bash", "-ec", commands], **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    outputs = shutil.ignore_patterns(".*", "results", "figures", "logs", "tests", "__pycache__")
    shutil.copytree(ROOT, release, ignore=outputs)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    assert shell(f"{COMMIT}\n{start}", release).endswith("134 of 134 numbers match the paper\n")

    assert __version__ in shell("porpoise --version", study)
    shell("snakemake --report report.html && rm report.html", study)
    assert len(list(study.glob("figures/*.png"))) == 9

    # The page's own figure, with only what its first commands have installed.
    script, rules = re.search(
        r"```python script\n(.*?)```.*?```snakemake\n(.*?)```", text, re.S
    ).groups()
    (study / "amplitude.py").write_text(script)
    (study / "own.smk").write_text(rules)
    shell("snakemake --cores all --snakefile own.smk && rm own.smk amplitude.py", study)
    assert (study / "figures/amplitude.pdf").read_bytes().startswith(b"%PDF")

    Project(study).draw_quickly()
    replace_once(study / "config/divers.yaml", "delay: 3.5", "delay: 3.6")
    replace_once(study / "config/divers.yaml", "  D2:", "  Dry:")
    replace_once(study / "Snakefile", "rules.all.input,", 'rules.all.input,\n        "own.txt",')
    replace_once(study / "Snakefile", "rule study:", OWN_RULE + "rule study:")
    replace_once(study / ".gitignore", "logs/", "logs/\nown.txt")
    to_fill_in = "# porpoise @ git+https://<host>/<owner>/porpoise@<commit>"
    assert to_fill_in.removeprefix("# ") in text
    commit = shell("git rev-parse HEAD", release).strip()
    address = f"git+file://localhost{release}@{commit}"
    replace_once(study / "requirements.txt", to_fill_in, f"porpoise @ {address}")
    assert "stability_chart.D2.period" in shell(f"{accept}\n{COMMIT}", study)
    shell("pip uninstall -y porpoise; git clone study clone", tmp_path)
    assert {path.name for path in (tmp_path / "clone").iterdir()} == {
        *(".git", ".gitignore", "Snakefile", "config", "README.md", "requirements.txt")
    }
    *steps, upload = workflow["jobs"]["check"]["steps"]
    *_, said = (shell(step["run"], tmp_path / "clone") for step in steps if "run" in step)
    assert re.search(r"\n(\d+) of \1 numbers match config/claims.tsv\n$", said)
    assert "the paper" not in said + (tmp_path / "summary").read_text()
    assert (tmp_path / "clone/own.txt").exists()
    shown = (tmp_path / "clone" / upload["with"]["path"]).read_text()
    assert "stability_chart.Dry.period" in shown
    assert "match the paper" not in shown
