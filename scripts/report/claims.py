"""Write results/claims.tsv and its page, which set each claim beside the computed value."""

from pathlib import Path

from porpoise.claims.catalogue import source_of
from porpoise.claims.claim import Claim, tolerance_text
from porpoise.claims.comparison import comparison_of
from porpoise.claims.lookup import Results, fault_of_source, read_claimed, value_of, with_unit
from porpoise.files.table import Text, write_table
from porpoise.pages.render import address, write_page
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running


def compare(claim: Claim, results: Results) -> dict[str, str | float]:
    """A claim's row of results/claims.tsv."""
    computed = value_of(claim, results)
    return {
        "id": Text(claim.id),
        "printed": claim.printed,
        "computed": computed,
        "status": claim.status(computed),
        "unit": Text(with_unit(claim, results).unit),
        "source": Text(claim.source or source_of(claim.id)),
        "meaning": Text(claim.meaning),
        "tolerance": tolerance_text(claim.allowed) if claim.printed and not claim.is_word else "",
        "note": Text(fault_of_source(claim, results)),
    }


if __name__ == "__main__":
    with running(snakemake) as values:
        claims = [Claim(**claim) for claim in values["claims"].values()]
        results = read_claimed(claims, snakemake.input.results, values["divers"], values["sources"])
        table = Path(snakemake.output.table)
        write_table(table, [compare(claim, results) for claim in claims])

        page = Path(snakemake.output.page)
        comparison = comparison_of(claims, table)
        write_page(
            page,
            "claims.html",
            comparison=comparison,
            edits=values["edits"],
            table_address=address(table, page),
        )
        logger.info("%s", comparison.tally)
