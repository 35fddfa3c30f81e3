"""The audit's table, with one number to a row, and its page, which gives the verdicts."""

from pathlib import Path

from porpoise.audit.points import POINTS
from porpoise.audit.quoted import quoted_values
from porpoise.audit.verdicts import departures, headline, on_the_abstract, outcomes_of
from porpoise.config.differences import in_a_line
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.files.table import Text, write_table
from porpoise.pages.pictures import ShownFigure, shown_figure
from porpoise.pages.render import address, write_page
from porpoise.pipeline.running import running


def rows_of(results: dict[str, Result]) -> list[dict[str, str | float]]:
    """The rows of results/audit.tsv. The results go by the stems of their files.

    Each of the POINTS is something that the paper says. Its findings are the numbers that test it.
    """
    return [
        finding._asdict() | {"note": Text(finding.note), "point": outcome.number}
        for outcome in outcomes_of(POINTS, results)
        for finding in outcome.found.rows
    ]


def write_audit_page(
    page: Path, table: Path, results: dict[str, Result], figures: dict[str, ShownFigure]
) -> None:
    """Write the page. It judges the paper only if the results have its divers and settings."""
    outcomes = outcomes_of(POINTS, results)
    changes = departures(results)  # from the paper's config
    write_page(
        page,
        "audit.html",
        outcomes=outcomes,
        shown_figures=figures,
        table_address=address(table, page),
        departures=in_a_line(changes),
        headline="" if changes else headline(outcomes),
        on_the_abstract=on_the_abstract(outcomes),
        quoted={} if changes else quoted_values(),
    )


if __name__ == "__main__":
    with running(snakemake) as values:
        files = [Path(file) for file in snakemake.input.results]
        results = {file.stem: netcdf.read(file) for file in files}
        table = Path(snakemake.output.table)
        write_table(table, rows_of(results))

        page = Path(snakemake.output.page)
        captions = values["figures"].values()
        pictures = map(Path, snakemake.input.figures)
        figures = {
            file.stem: shown_figure(caption, picture, file, page, among=len(files))
            for caption, picture, file in zip(captions, pictures, files, strict=True)
        }
        write_audit_page(page, table, results, figures)
