"""Fail, and name the numbers, unless all of them match config/claims.tsv."""

import html
import os
import sys
from pathlib import Path

from porpoise.claims.tally import mismatches, tally
from porpoise.pipeline.coverage import not_covered
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.log import logger
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.running import running


def add_to_job_summary(path: Path, verdict: str, failures: list[str], gaps: list[str]) -> None:
    """Add the outcome to the Markdown file that GitHub Actions shows on the page of a run.

    `failures` are the numbers that do not match, and `gaps` say what no claim covers.
    """
    mark = "✗" if failures else "✓"
    markdown = f"### {mark} {verdict}\n\n"
    details = "\n".join([*failures, *gaps])
    if details:
        # Within <pre>, a diver's name is not read as Markdown.
        markdown += f"<pre>\n{html.escape(details)}\n</pre>\n\n"
    try:
        with path.open("a", encoding="utf-8") as summary:
            summary.write(markdown)
    except OSError as error:
        logger.warning("cannot add to GITHUB_STEP_SUMMARY, %s: %s", path, error.strerror)


if __name__ == "__main__":
    with running(snakemake):
        table = Path(snakemake.input.table)
        verdict = tally(table)
        failures = mismatches(table)

        job_summary = os.environ.get("GITHUB_STEP_SUMMARY")
        if job_summary:
            recipe = Recipe.from_text(snakemake.params.recipe)
            check = JobFiles(recipe, outputs=[], inputs=snakemake.input)
            gaps = list(not_covered(check))
            add_to_job_summary(Path(job_summary), verdict, failures, gaps)

        if failures:
            logger.error("%s", "\n  ".join([verdict, *failures]))
            sys.exit(1)
        logger.info("%s", verdict)
