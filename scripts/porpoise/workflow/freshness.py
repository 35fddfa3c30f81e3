"""Find out whether the results that `porpoise accept` would record are current.

Only Snakemake knows a study's config, since its Snakefile may set any of it. So `current_results`
starts a dry run. As that run ends, `write_findings` compares each of its jobs with the stamps.
"""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from porpoise.errors import InputError
from porpoise.paper.catalogue import FILES, TABLES
from porpoise.paper.figures import FIGURES
from porpoise.pipeline.stamp import stamp_path
from porpoise.workflow.internals import Workflow
from porpoise.workflow.last_build import recorded_options
from porpoise.workflow.laws import law_paths
from porpoise.workflow.storage import LocalCopies

FINDINGS_VARIABLE = "PORPOISE_FINDINGS"  # names the file in which the dry run leaves its findings
CLAIMABLE = {name: f"results/{file}" for name, file in FILES.items()}
COMPARISON = "results/claims.tsv"  # as a target, it brings in each result that has claims already
MOST_LISTED = 10


@dataclass(frozen=True)
class Findings:
    files: list[str]  # the claimable results that the dry run's jobs make
    divers: list[str]  # the config's
    outdated: list[str]  # what has changed since those results were made


def current_results() -> Findings:
    """Those of the study in the working folder. Raises an InputError unless all are current."""
    options = recorded_options()
    figures = [CLAIMABLE[name] for name in FIGURES]
    for file in figures:
        if not Path(file).exists():
            raise InputError(f"{file} does not exist. Run `{_build_command([], options)}` first")

    findings = _dry_run([COMPARISON, *figures, *_built_tables()], options)
    for file in figures:
        if file not in findings.files:
            raise InputError(f"nothing was accepted, since no rule of this study makes {file}")

    if findings.outdated:
        changes = findings.outdated[:MOST_LISTED]
        if len(findings.outdated) > MOST_LISTED:
            changes.append(f"and {len(findings.outdated) - MOST_LISTED} more")
        tables = [file for file in findings.files if file not in figures]
        targets = list(dict.fromkeys([COMPARISON, CLAIMABLE["divers"], *tables]))
        heading = "nothing was accepted, since the results are outdated:"
        advice = f"Run `{_build_command(targets, options)}` first"
        raise InputError("\n  ".join([heading, *changes]) + f"\n{advice}")
    return findings


def _built_tables() -> list[str]:
    """One with no stamp may be a study's own file. Without laws, no rule makes their result."""
    files = [CLAIMABLE[name] for name in TABLES if name != "laws" or law_paths()]
    return [file for file in files if Path(file).exists() and stamp_path(Path(file)).exists()]


def _build_command(targets: list[str], options: list[str]) -> str:
    return shlex.join(["snakemake", "--cores", "all", *targets, *options])


def _dry_run(targets: list[str], options: list[str]) -> Findings:
    snakemake = [sys.executable, "-m", "snakemake", "--quiet", "all", "--cores", "1", "--dry-run"]
    with TemporaryDirectory(prefix="porpoise-") as folder:
        file = Path(folder, "findings.json")
        done = subprocess.run(
            [*snakemake, *targets, *options],
            env=os.environ | {FINDINGS_VARIABLE: str(file)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        if done.returncode == 0 and file.exists():
            return Findings(**json.loads(file.read_bytes()))
    under = f" with the last build's options, {shlex.join(options)}" if options else ""
    raise InputError(
        f"nothing was accepted, since Snakemake cannot plan this study{under}:\n"
        f"{done.stdout.strip()}\nPut that right, and build again"
    )


def claimable_outputs(workflow: Workflow) -> list[str]:
    """The results that this run makes or keeps up to date, of those that can have claims."""
    planned = workflow.planned_outputs()
    return [file for file in CLAIMABLE.values() if file in planned]


def write_findings(path: Path, workflow: Workflow, copies: LocalCopies) -> None:
    """Our own jobs are judged by their stamps, and those of a study's rules by Snakemake."""
    divers = []
    outdated = []
    for job in sorted(workflow.our_jobs(copies), key=lambda job: job.outputs):
        if job.recipe.script == "tables/claims.py":  # `accept` does not read its output
            divers = job.recipe.values["divers"]
            continue
        outdated += [f"{file} is missing" for file in job.outputs if not job.locate(file).exists()]
        outdated += job.why_outdated()
    outdated += [f"the study's rule {name} must run" for name in workflow.waiting_study_rules()]
    findings = Findings(claimable_outputs(workflow), divers, list(dict.fromkeys(outdated)))
    path.write_text(json.dumps(vars(findings)), encoding="utf-8")
