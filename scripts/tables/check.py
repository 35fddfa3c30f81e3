"""Fail, and name the numbers, unless all of them match config/claims.tsv."""

import html
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.paper.coverage import not_covered
from porpoise.paper.tally import mismatches, tally
from porpoise.pipeline.log import logger
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import JobFiles

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def add_to_job_summary(path: Path, verdict: str, failures: list[str], gaps: list[str]) -> None:
    """GitHub's, which is Markdown. Within <pre>, a claim's id stays text."""
    lines = html.escape("\n".join([*failures, *gaps]))
    listed = f"<pre>\n{lines}\n</pre>\n\n" if lines else ""
    try:
        with path.open("a", encoding="utf-8") as summary:
            summary.write(f"### {'✗' if failures else '✓'} {verdict}\n\n{listed}")
    except OSError as error:
        logger.warning("cannot add to GITHUB_STEP_SUMMARY, %s: %s", path, error.strerror)


if __name__ == "__main__":
    with running(snakemake):
        table = Path(snakemake.input.table)
        verdict = tally(table)
        failures = mismatches(table)
        if summary := os.environ.get("GITHUB_STEP_SUMMARY"):
            files = JobFiles(Recipe.from_text(snakemake.params.recipe), [], snakemake.input)
            add_to_job_summary(Path(summary), verdict, failures, list(not_covered(files)))
        if failures:
            logger.error("%s", "\n  ".join([verdict, *failures]))
            sys.exit(1)
        logger.info("%s", verdict)
