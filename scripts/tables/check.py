"""Fail, and name the numbers, unless all of them match the paper."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.pipeline.log import logged, logger
from porpoise.pipeline.tally import mismatches, tally

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

if __name__ == "__main__":
    with logged(snakemake.log[0]):
        table = Path(snakemake.input[0])
        if failures := mismatches(table):
            logger.error("%s", "\n  ".join([tally(table), *failures]))
            sys.exit(1)
        logger.info("%s", tally(table))
