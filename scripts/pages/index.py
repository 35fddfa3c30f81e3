"""The page that ends a build."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from porpoise import __version__, netcdf
from porpoise.files.table import read_table
from porpoise.pages.explorer import explorer_data
from porpoise.pages.pictures import caption_html, embedded
from porpoise.pages.render import NO_VALUE, write_page
from porpoise.paper.tally import source_of, tally
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import read_stamp

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

OTHERS = {"name": "other-numbers", "heading": "Numbers of no figure"}


def compared(claim: dict[str, str], row: dict[str, str]) -> dict[str, str]:
    """With two more digits than the paper has, in its notation."""
    shown = {"status": row["status"], "computed": NO_VALUE, "difference": NO_VALUE}
    if row["status"] != "missing":
        printed, computed = Decimal(claim["printed"]), Decimal(row["computed"])
        if "e" in claim["printed"].lower():
            form = f".{len(printed.as_tuple().digits) + 1}e"
        else:
            form = f".{2 - int(printed.as_tuple().exponent)}f"
        gap = computed - printed
        shown |= {
            "computed": format(float(computed), form),
            "difference": f"{gap:+.2g}" if gap else "0",
        }
    return claim | shown


def groups_of(values: dict[str, Any], table: Path, pictures: list[Path]) -> list[dict[str, Any]]:
    """Each figure with its claims, those that do not match first."""
    groups: dict[str, dict[str, Any]] = {}
    for (name, figure), picture in zip(values["figures"].items(), pictures, strict=True):
        heading = (f"Figure {figure['number']}. " if figure["number"] else "") + figure["title"]
        shown = {"name": name, "heading": heading, "caption": caption_html(figure["caption"])}
        shown["foreign"] = stamp.foreign if (stamp := read_stamp(picture)) else []
        groups[name] = figure | shown | embedded(picture, len(pictures)) | {"claims": []}
    # The claims' text is taken from the config, since the table has escaped it for a spreadsheet.
    for claim, row in zip(values["claims"].values(), read_table(table), strict=True):
        if (name := claim["id"].partition(".")[0]) not in groups:
            groups.setdefault(name := OTHERS["name"], {**OTHERS, "claims": []})
        groups[name]["claims"].append(compared(claim, row))
    for group in groups.values():
        group["claims"].sort(key=lambda claim: claim["status"] == "match")
        group["faults"] = sum(claim["status"] != "match" for claim in group["claims"])
    return list(groups.values())


if __name__ == "__main__":
    with running(snakemake) as values:
        claims, runs = Path(snakemake.input.claims), netcdf.read(Path(snakemake.input.explorer))
        groups = groups_of(values, claims, [*map(Path, snakemake.input.figures)])
        rows = zip(values["divers"].items(), read_table(Path(snakemake.input.divers)), strict=True)
        baseline = runs.inputs["roles"]["baseline"]
        write_page(
            Path(snakemake.output[0]),
            "index.html",
            tally=tally(claims),
            source=source_of(read_table(claims)),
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
