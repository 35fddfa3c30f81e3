"""Find out whether the results that `porpoise accept` would record are current.

Only Snakemake knows a study's config, since its Snakefile may set any of it. So two processes take
part. In that of `porpoise accept`, `current_results` starts a dry run, which plans the jobs and
runs none. As that run ends, `inform_accept` compares its jobs with their stamps, and leaves the
findings in a file.
"""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from porpoise.errors import InputError
from porpoise.paper.catalogue import FILES, OPTIONAL_TABLES
from porpoise.paper.figures import FIGURES
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.stamp import stamp_path
from porpoise.workflow.internals.command import Command
from porpoise.workflow.internals.run import Run
from porpoise.workflow.last_build import record_options, recorded_options
from porpoise.workflow.laws import law_paths
from porpoise.workflow.storage import LocalCopies

FINDINGS_VARIABLE = "PORPOISE_FINDINGS"  # names the file in which the dry run leaves its findings
# The path of each result that can have claims, by the name with which its claims' ids start.
CLAIMABLE = {name: f"results/{file}" for name, file in FILES.items()}
COMPARISON = "results/claims.tsv"  # as a target, it brings in each result that has claims already
MOST_LISTED = 10  # changes in the message that the results are outdated


@dataclass(frozen=True)
class Findings:
    files: list[str]  # the claimable results that the dry run's jobs make
    divers: list[str]  # the names of the config's divers
    outdated: list[str]  # what has changed since those results were made


# In the process of `porpoise accept`


class Current(NamedTuple):
    """What `porpoise accept` may record."""

    files: list[str]  # the results that are current
    divers: list[str]  # the names of the config's divers
    left_out: list[str]  # a line on each optional result that has no claims yet, and is outdated


def current_results() -> Current:
    """Find the results of the study in the working folder.

    Raises an InputError unless those of the paper's figures exist, and all that the default target
    builds are current. That includes every result that has claims already.
    """
    options = recorded_options()
    figures = [CLAIMABLE[name] for name in FIGURES]
    for file in figures:
        if not Path(file).exists():
            raise InputError(f"{file} does not exist. Run `{_build_command([], options)}` first")

    findings = _dry_run([COMPARISON, *figures, *_built(["divers"])], options)
    for file in figures:
        if file not in findings.files:
            raise InputError(f"nothing was accepted, since no rule of this study makes {file}")

    optional = _built(OPTIONAL_TABLES)
    if findings.outdated:
        tables = [file for file in [*findings.files, *optional] if file not in figures]
        raise InputError(_outdated_message(findings.outdated, tables, options))

    # The default target need not renew the others, so they must not stand in the way.
    files = list(findings.files)
    left_out = []
    for file in optional:
        if file in files:
            continue
        of_table = _dry_run([file], options)
        if of_table.outdated:
            left_out.append(
                f"No claim covers {file}, which is outdated: {in_a_line(of_table.outdated)}. "
                f"Run `{_build_command([file], options)}`, and accept again."
            )
        else:
            files += of_table.files
    return Current(files, findings.divers, left_out)


def _built(tables: Iterable[str]) -> list[str]:
    """Return the results of those of these tables that our rules have built."""
    files = []
    for name in tables:
        if name == "laws" and not law_paths():
            continue  # the laws have been removed, and with them the rule for their result
        file = CLAIMABLE[name]
        # A file with no stamp may be a study's own.
        if Path(file).exists() and stamp_path(Path(file)).exists():
            files.append(file)
    return files


def _outdated_message(changes: list[str], tables: list[str], options: list[str]) -> str:
    """List the changes, and give the command that brings the figures and tables up to date."""
    lines = ["nothing was accepted, since the results are outdated:"]
    lines += [f"  {change}" for change in changes[:MOST_LISTED]]
    if len(changes) > MOST_LISTED:
        lines.append(f"  and {len(changes) - MOST_LISTED} more")
    targets = list(dict.fromkeys([COMPARISON, CLAIMABLE["divers"], *tables]))
    lines.append(f"Run `{_build_command(targets, options)}` first")
    return "\n".join(lines)


def _build_command(targets: list[str], options: list[str]) -> str:
    return shlex.join(["snakemake", "--cores", "all", *targets, *options])


def _dry_run(targets: list[str], options: list[str]) -> Findings:
    """Have Snakemake plan these targets in another process, and return what that found."""
    snakemake = [sys.executable, "-m", "snakemake", "--quiet", "all", "--cores", "1", "--dry-run"]
    with TemporaryDirectory(prefix="porpoise-") as folder:
        findings_file = Path(folder, "findings.json")
        process = subprocess.run(
            [*snakemake, *targets, *options],
            env=os.environ | {FINDINGS_VARIABLE: str(findings_file)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        if process.returncode == 0 and findings_file.exists():
            return Findings(**json.loads(findings_file.read_bytes()))

    cause = process.stdout.strip()
    if cause.startswith("Traceback"):  # as Snakemake gives for a --configfile that is gone
        cause = cause.splitlines()[-1]
    problem = "Snakemake cannot plan this study"
    if options:
        problem += f" with the last build's options, {shlex.join(options)}"
    raise InputError(
        f"nothing was accepted, since {problem}:\n{cause}\nPut that right, and build again"
    )


# In Snakemake's process


def inform_accept(command: Command, run: Run, copies: LocalCopies) -> None:
    """Leave what `porpoise accept` needs to know of a run that has ended.

    Its own dry run leaves the findings. A build leaves its options, for a later dry run to use.
    """
    findings_file = os.environ.get(FINDINGS_VARIABLE)
    if findings_file and run.has_planned:
        findings = _findings_of(run, copies)
        Path(findings_file).write_text(json.dumps(vars(findings)), encoding="utf-8")
    elif run.was_real and _claimable_outputs(run):
        record_options(command.config_options)


def _claimable_outputs(run: Run) -> list[str]:
    """Return the results that this run makes or keeps up to date, of those that can have claims."""
    planned = run.planned_outputs()
    return [file for file in CLAIMABLE.values() if file in planned]


def _findings_of(run: Run, copies: LocalCopies) -> Findings:
    """Judge our own jobs by their stamps, and take Snakemake's word for those of a study."""
    divers = []
    outdated = []
    for job in sorted(run.our_jobs(copies), key=lambda job: job.outputs):
        if job.recipe.script == "report/claims.py":
            # `accept` does not read this job's table, so that may be outdated.
            divers = job.recipe.values["divers"]
            continue
        outdated += [f"{file} is missing" for file in job.outputs if not job.locate(file).exists()]
        outdated += job.why_outdated()
    outdated += [f"the study's rule {name} must run" for name in run.waiting_study_rules()]

    without_repeats = list(dict.fromkeys(outdated))
    return Findings(files=_claimable_outputs(run), divers=divers, outdated=without_repeats)
