"""Write results/claims.tsv and its page, which set each claim beside the computed value."""

from pathlib import Path

from porpoise.claims.catalogue import source_of
from porpoise.claims.claim import Claim, tolerance_text
from porpoise.claims.comparison import comparison_of
from porpoise.claims.lookup import Results, read_results, value_of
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
        "unit": Text(claim.unit),
        "source": Text(source_of(claim.id)),
        "meaning": Text(claim.meaning),
        "tolerance": "" if claim.is_word else tolerance_text(claim.allowed),
    }


if __name__ == "__main__":
    with running(snakemake) as values:
        results = read_results(map(Path, snakemake.input.results), values["divers"])
        claims = [Claim(**claim) for claim in values["claims"].values()]
        table = Path(snakemake.output.table)
        write_table(table, [compare(claim, results) for claim in claims])

        page = Path(snakemake.output.page)
        comparison = comparison_of(claims, table)
        write_page(page, "claims.html", comparison=comparison, table_address=address(table, page))
        logger.info("%s", comparison.tally)
