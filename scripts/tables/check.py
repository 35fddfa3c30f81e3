"""Fail, and name the numbers, unless all of them match the paper."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.paper.tally import mismatches, tally
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    with running(snakemake):
        table = Path(snakemake.input.table)
        if failures := mismatches(table):
            logger.error("%s", "\n  ".join([tally(table), *failures]))
            sys.exit(1)
        logger.info("%s", tally(table))
