"""Set each number that the paper prints beside the computed one."""

from pathlib import Path
from typing import TYPE_CHECKING

from porpoise import netcdf
from porpoise.files.table import Text, write_table
from porpoise.netcdf import Result
from porpoise.pages.render import write_table_page
from porpoise.paper.lookup import source_of, value_of
from porpoise.paper.printed import Claim
from porpoise.paper.tally import tally
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def compare(claim: Claim, results: dict[str, Result]) -> dict[str, str | float]:
    figure, variable, place = source_of(claim)
    computed = value_of(claim, results)
    return {
        "id": Text(claim.id),
        "printed": claim.printed,
        "computed": computed,
        "status": claim.status(computed),
        "unit": Text(claim.unit),
        "source": Text(f"{figure}.nc:{variable}" + ("" if place is None else f"[{place}]")),
        "meaning": Text(claim.meaning),
    }


if __name__ == "__main__":
    with running(snakemake) as values:
        results = {path.stem: netcdf.read(path) for path in map(Path, snakemake.input.results)}
        rows = [compare(Claim(**claim), results) for claim in values["claims"].values()]
        table = Path(snakemake.output.table)
        write_table(table, rows)
        write_table_page(Path(snakemake.output.page), rows, tally(table))
        logger.info("%s", tally(table))
