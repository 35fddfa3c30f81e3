"""Fail, and name the numbers, unless all of them match config/claims.tsv."""

import html
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.paper.tally import mismatches, tally
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def add_to_job_summary(path: Path, verdict: str, failures: list[str]) -> None:
    """GitHub's, which is Markdown. Within <pre>, a claim's id stays text."""
    listed = "<pre>\n" + html.escape("\n".join(failures)) + "\n</pre>\n\n" if failures else ""
    try:
        with path.open("a", encoding="utf-8") as summary:
            summary.write(f"### {'✗' if failures else '✓'} {verdict}\n\n{listed}")
    except OSError as error:
        logger.warning("cannot add to GITHUB_STEP_SUMMARY, %s: %s", path, error.strerror)


if __name__ == "__main__":
    with running(snakemake):
        table = Path(snakemake.input.table)
        verdict, failures = tally(table), mismatches(table)
        if summary := os.environ.get("GITHUB_STEP_SUMMARY"):
            add_to_job_summary(Path(summary), verdict, failures)
        if failures:
            logger.error("%s", "\n  ".join([verdict, *failures]))
            sys.exit(1)
        logger.info("%s", verdict)
