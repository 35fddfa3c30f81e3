"""Write the page of the laws, the uncertainty or a sweep, with its figure, notes and table."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from porpoise.files import netcdf
from porpoise.files.table import read_table
from porpoise.pages.pictures import shown_figure
from porpoise.pages.render import address, write_page
from porpoise.pipeline.running import running


class Column(NamedTuple):
    name: str
    unit: str
    meaning: str


class TableLine(NamedTuple):
    names: list[str]  # the diver's, after the law's if there is one
    numbers: list[float]
    note: str


class ShownTable(NamedTuple):
    dimensions: tuple[str, ...]  # what the names of a line are
    columns: list[Column]  # of the numbers
    lines: list[TableLine]


def shown_table(table: Path, result_file: Path) -> ShownTable:
    """A table's values, taken from its result, where no name is escaped for a spreadsheet."""
    result = netcdf.read(result_file)
    dimensions = result.variables["note"].dimensions
    columns = []
    for name in read_table(table)[0]:
        if name not in (*dimensions, "note"):
            described = result.variables[name].attributes
            columns.append(Column(name, described["units"], described["long_name"]))
    lines = [
        TableLine(
            names=[result[dimension][i] for dimension, i in zip(dimensions, place, strict=True)],
            numbers=[result[column.name][place] for column in columns],
            note=note,
        )
        for place, note in np.ndenumerate(result["note"])
    ]
    return ShownTable(dimensions, columns, lines)


if __name__ == "__main__":
    with running(snakemake) as values:
        page = Path(snakemake.output.page)
        result = Path(snakemake.input.result)
        figure = shown_figure(
            {"title": values["title"], "caption": values["caption"]},
            Path(snakemake.input.png),
            result,
            page,
            among=1,
        )
        if "settings" in values:  # a sweep, which has no table, and lies in a subfolder
            settings = yaml.safe_dump(values["settings"], sort_keys=False, allow_unicode=True)
            write_page(page, "target.html", shown=figure, settings=settings, root="../")
        else:
            table = Path(snakemake.input.table)
            figure.files["TSV"] = address(table, page)
            write_page(page, "target.html", shown=figure, values=shown_table(table, result))
