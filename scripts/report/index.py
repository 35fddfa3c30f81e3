"""Write results/index.html, the front page, which ends a build."""

from pathlib import Path

from porpoise import __version__
from porpoise.claims.claim import Claim
from porpoise.claims.comparison import ABSTRACT, comparison_of
from porpoise.claims.tally import beside_the_papers
from porpoise.files import netcdf
from porpoise.files.table import read_table
from porpoise.pages.explorer import explorer_data
from porpoise.pages.pictures import BUDGET, shown_figure
from porpoise.pages.render import write_page
from porpoise.pipeline.coverage import unclaimed_divers
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import read_stamp


def divers_in(table: Path, divers: dict[str, dict[str, str | float]]) -> list[dict[str, object]]:
    """Return the rows of results/divers.tsv, each with the config's keys of its diver.

    The name and the label are the config's, since the table has escaped them for a spreadsheet.
    """
    rows = zip(read_table(table), divers.items(), strict=True)
    return [{**row, "diver": name, **keys} for row, (name, keys) in rows]


def foreign_inputs(picture: Path) -> list[str]:
    """The files that a study's Snakefile had the picture drawn from, in place of our result."""
    stamp = read_stamp(picture)
    sources = stamp.read if stamp else {}
    return [Path(path).name for path in sources if path != f"../results/{picture.stem}.nc"]


if __name__ == "__main__":
    with running(snakemake) as values:
        page = Path(snakemake.output[0])
        claims = [Claim(**claim) for claim in values["claims"].values()]
        runs = netcdf.read(Path(snakemake.input.explorer))
        baseline = runs.inputs["roles"]["baseline"]
        pictures = dict(zip(values["figures"], map(Path, snakemake.input.figures), strict=True))
        # Shrinking a picture takes time, so none is held to its share if they all fit as they are.
        all_fit = sum(picture.stat().st_size for picture in pictures.values()) <= BUDGET
        among = 1 if all_fit else len(pictures)
        figures = {}
        for name, result in zip(pictures, map(Path, snakemake.input.results), strict=True):
            caption = values["figures"][name]
            figures[name] = shown_figure(caption, pictures[name], result, page, among)
        write_page(
            page,
            "index.html",
            comparison=comparison_of(claims, Path(snakemake.input.claims)),
            abstract=ABSTRACT,
            claim_counts=beside_the_papers(claims),
            unclaimed_divers=unclaimed_divers(set(values["claims"]), list(values["divers"])),
            edits=values["edits"],
            edits_of_numbers=values["edits_of_numbers"],
            further=values["further"].values(),
            divers=divers_in(Path(snakemake.input.divers), values["divers"]),
            shown_figures=figures,
            foreign={name: foreign_inputs(picture) for name, picture in pictures.items()},
            baseline={"name": baseline, "label": values["divers"][baseline]["label"]},
            run=runs.inputs["settings"],
            run_notes=runs.notes,
            explorer=explorer_data(runs),
            version=__version__,
            packages=values["packages"],
        )
