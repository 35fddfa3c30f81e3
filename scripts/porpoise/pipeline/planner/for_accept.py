"""What a run leaves for `porpoise accept`: a build its options, and a dry run its findings."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.claims.catalogue import FILES
from porpoise.files.atomic import replacing
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.recipe import Values
from porpoise.pipeline.stamp import CHUNKS

if TYPE_CHECKING:  # these load Snakemake, which `porpoise accept` leaves to its dry run
    from porpoise.pipeline.planner.internals.command import Command
    from porpoise.pipeline.planner.internals.run import WorkflowRun

FINDINGS_VARIABLE = "PORPOISE_FINDINGS"  # names the file in which the dry run leaves its findings
# The path of each result that can have claims, by the name with which its claims' ids start.
CLAIMABLE = {name: f"results/{file}" for name, file in FILES.items()}
# The options of the last build, such as `--configfile mine.yaml`, under which its results are
# judged. They are kept beside the results, so that they go with them when a study is copied.
RECORD = Path("results/.last_build.stamp")


@dataclass(frozen=True)
class DryRunReport:
    files: list[str]  # the claimable results that the dry run's jobs make
    divers: list[str]  # the names of the config's divers
    sources: list[str]  # the files that the claims' own sources name, and that can be had
    outdated: list[str]  # what has changed since those results were made


def inform_accept(command: "Command", run: "WorkflowRun", copies: LocalCopies) -> None:
    """Leave what `porpoise accept` needs to know of a run that has ended.

    Its own dry run leaves the findings. A build leaves its options, for a later dry run to use.
    """
    findings_file = os.environ.get(FINDINGS_VARIABLE)
    if findings_file and run.has_planned:
        findings = _findings_of(run, copies)
        Path(findings_file).write_text(json.dumps(vars(findings)), encoding="utf-8")
    elif run.was_real and _claimable_outputs(run):
        record_options(command.config_options)


def _claimable_outputs(run: "WorkflowRun") -> list[str]:
    """Return the results that this run makes or keeps up to date, of those that can have claims."""
    planned = run.planned_outputs()
    return [file for file in CLAIMABLE.values() if file in planned]


def _findings_of(run: "WorkflowRun", copies: LocalCopies) -> DryRunReport:
    """Judge our own jobs by their stamps, and take Snakemake's word for those of a study."""
    values: Values = {"divers": [], "sources": []}
    outdated = []
    for job in sorted(run.our_jobs(copies), key=lambda job: job.outputs):
        if job.recipe.script == "report/claims.py":
            # `accept` does not read this job's table, so that may be outdated.
            values = job.recipe.values
            continue
        if job.outputs[0].match(CHUNKS):  # which are deleted once they are joined
            continue
        outdated += [f"{file} is missing" for file in job.outputs if not job.locate(file).exists()]
        outdated += job.why_outdated()
    outdated += [f"the study's rule {name} must run" for name in run.waiting_study_rules()]

    without_repeats = list(dict.fromkeys(outdated))
    return DryRunReport(
        _claimable_outputs(run), values["divers"], values["sources"], without_repeats
    )


def record_options(options: list[str]) -> None:
    """Save the options of a build, or remove the record if it had none.

    A failure to write is ignored. Without a record the results are judged under config/ alone, so
    at worst they are refused as outdated.
    """
    if options == recorded_options():
        return
    with suppress(OSError):
        RECORD.unlink(missing_ok=True)
        if options:
            with replacing(RECORD) as draft:
                draft.write_text(json.dumps(options) + "\n", encoding="utf-8")


def recorded_options() -> list[str]:
    """Return the options of the last build. There are none if the record is missing or damaged."""
    try:
        return [str(option) for option in json.loads(RECORD.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []
