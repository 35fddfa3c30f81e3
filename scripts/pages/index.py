"""The page that ends a build."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from porpoise import __version__, netcdf
from porpoise.files.table import read_table
from porpoise.pages.explorer import explorer_data
from porpoise.pages.pictures import caption_html, embedded
from porpoise.pages.render import NO_VALUE, write_page
from porpoise.paper.catalogue import TABLES, source_of
from porpoise.paper.coverage import unclaimed_divers
from porpoise.paper.printed import Claim
from porpoise.paper.tally import are_the_papers, beside_the_papers, tally
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import read_stamp

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

Group = dict[str, Any]  # a part of the page: a heading, perhaps a figure, and its claims


def compared(claim: Claim, row: dict[str, str]) -> dict[str, str]:
    """A claim beside its row of results/claims.tsv, as the page shows them."""
    shown = claim._asdict() | {
        "status": row["status"],
        "within": row["tolerance"],
        "computed": NO_VALUE,
        "difference": NO_VALUE,
    }
    if row["status"] == "missing":
        return shown
    shown["computed"] = claim.shown(row["computed"])
    if not claim.is_word:
        gap = Decimal(row["computed"]) - Decimal(claim.printed)
        shown["difference"] = f"{gap:+.2g}" if gap else "0"
    return shown


def figure_groups(figures: dict[str, Any], pictures: list[Path]) -> dict[str, Group]:
    groups = {}
    for (name, figure), picture in zip(figures.items(), pictures, strict=True):
        number = f"Figure {figure['number']}. " if figure["number"] else ""
        stamp = read_stamp(picture)
        groups[name] = {
            **figure,
            **embedded(picture, len(pictures)),
            "name": name,
            "heading": number + figure["title"],
            "caption": caption_html(figure["caption"]),
            "foreign": stamp.foreign if stamp else [],
            "claims": [],
        }
    return groups


def with_claims(figures: dict[str, Group], claims: list[Claim], table: Path) -> list[Group]:
    """Each figure with its claims, and then the other claims. Those that differ come first."""
    headings = {name: TABLES[name].heading for name in TABLES} | {"other": "Numbers of no figure"}
    groups: dict[str, Group] = figures | {
        name: {"name": f"{name}-numbers", "heading": heading, "claims": []}
        for name, heading in headings.items()
    }
    for claim, row in zip(claims, read_table(table), strict=True):
        group = groups.get(source_of(claim.id).result, groups["other"])
        group["claims"].append(compared(claim, row))
    for group in groups.values():
        group["claims"].sort(key=lambda claim: claim["status"] == "match")
        group["faults"] = sum(claim["status"] != "match" for claim in group["claims"])
    return [group for name, group in groups.items() if name in figures or group["claims"]]


if __name__ == "__main__":
    with running(snakemake) as values:
        # The claims come from the config, since the table has escaped them for a spreadsheet.
        claims = [Claim(**claim) for claim in values["claims"].values()]
        table = Path(snakemake.input.claims)
        figures = figure_groups(values["figures"], [*map(Path, snakemake.input.figures)])
        groups = with_claims(figures, claims, table)
        runs = netcdf.read(Path(snakemake.input.explorer))
        rows = zip(values["divers"].items(), read_table(Path(snakemake.input.divers)), strict=True)
        baseline = runs.inputs["roles"]["baseline"]
        write_page(
            Path(snakemake.output[0]),
            "index.html",
            tally=tally(table),
            are_the_papers=are_the_papers(claims),
            claim_counts=beside_the_papers(claims),
            unclaimed_divers=unclaimed_divers(set(values["claims"]), list(values["divers"])),
            faulty=[group for group in groups if group["faults"]],
            changes=values["changes"],
            divers=[row | {"diver": name} | keys for (name, keys), row in rows],
            groups=groups,
            baseline={"name": baseline, "label": values["divers"][baseline]["label"]},
            run=runs.inputs["settings"],
            run_notes=runs.notes,
            explorer=explorer_data(runs),
            versions={"porpoise": __version__} | values["packages"],
        )
