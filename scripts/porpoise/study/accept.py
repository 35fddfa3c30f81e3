"""The command `porpoise accept`, which records a study's results as its claims if they are current.

Only Snakemake knows a study's config, since its Snakefile may set any of it. So this starts a dry
run, which compares its jobs with their stamps and reports what it has found.
"""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from porpoise.claims.accept import accepted, what_changed, what_was_left
from porpoise.claims.catalogue import OPTIONAL_TABLES
from porpoise.claims.claims_file import CLAIMS, read_claims_file
from porpoise.claims.lookup import read_claimed
from porpoise.config.differences import in_a_line
from porpoise.config.figures import FIGURES
from porpoise.errors import InputError
from porpoise.files.folders import law_paths
from porpoise.pipeline.planner.for_accept import (
    CLAIMABLE,
    FINDINGS_VARIABLE,
    DryRunReport,
    recorded_options,
)
from porpoise.pipeline.stamp import stamp_path

COMPARISON = "results/claims.tsv"  # as a target, it brings in each result that has claims already
MOST_LISTED = 10  # changes in the message that the results are outdated


def accept() -> list[str]:
    """Rewrite the claims of the study in the working folder, and return the lines to print."""
    old = read_claims_file(CLAIMS)
    current = _current_results()
    claims = [row.claim for row in old.rows]
    results = read_claimed(claims, current.files, current.divers, current.sources)
    new = accepted(old, results)
    new.write(CLAIMS)

    lines = []
    options = recorded_options()
    if options:
        lines.append(f"The results were built with {shlex.join(options)}. Give `check` the same.")
    if "divers" not in results:
        lines.append(
            f"No claim covers the regimes and margins, as {CLAIMABLE['divers']} has not been "
            "built. Build it, and accept again."
        )
    return [*lines, *what_changed(old, new), *what_was_left(claims, results), *current.left_out]


class _Current(NamedTuple):
    """What `porpoise accept` may record."""

    files: list[str]  # the results that are current
    divers: list[str]  # the names of the config's divers
    sources: list[str]  # the files that the claims' own sources name, and that can be had
    left_out: list[str]  # a line on each optional result that has no claims yet, and is outdated


def _current_results() -> _Current:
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
    return _Current(files, findings.divers, findings.sources, left_out)


def _built(tables: Iterable[str]) -> list[str]:
    """Return the results of those of these tables that our rules have built."""
    files = []
    for name in tables:
        if name == "laws" and not law_paths():
            continue  # the laws have been removed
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


def _dry_run(targets: list[str], options: list[str]) -> DryRunReport:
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
            return DryRunReport(**json.loads(findings_file.read_bytes()))

    cause = process.stdout.strip()
    if cause.startswith("Traceback"):  # as Snakemake gives for a --configfile that is gone
        cause = cause.splitlines()[-1]
    problem = "Snakemake cannot plan this study"
    if options:
        problem += f" with the last build's options, {shlex.join(options)}"
    raise InputError(
        f"nothing was accepted, since {problem}:\n{cause}\nPut that right, and build again"
    )
