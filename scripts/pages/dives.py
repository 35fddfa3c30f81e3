"""The page of the real dives."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from porpoise import netcdf
from porpoise.dives.rows import COARSEST_INTERVAL, FALSE_ALARM, holds_by_dive, rows_of
from porpoise.netcdf import Result
from porpoise.pages.pictures import BUDGET, embedded, linked
from porpoise.pages.render import write_page
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import remove_others

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def dives_of(result: Result, folders: list[Path], page: Path) -> list[dict[str, Any]]:
    """Each with its holds and its picture, which is inside the page if they all fit."""
    dives, holds = rows_of(result, "profile"), holds_by_dive(result)
    fit = sum(path.stat().st_size for folder in folders for path in folder.iterdir()) <= BUDGET
    for dive, log in zip(dives, np.cumsum(result["profile_dive"] == 1) - 1, strict=True):
        dive["holds"] = holds.get((dive["file"], dive["dive"]), [])
        dive["flags"] = sum(hold["verdict"] == "rhythm" for hold in dive["holds"])
        dive["anchor"] = f"dive-{log + 1}-{dive['dive']}"
        if dive["samples"]:
            path = folders[log] / f"{dive['dive']}.png"
            dive["picture"] = embedded(path, 1) if fit else linked(path, page)
    return dives


if __name__ == "__main__":
    with running(snakemake):
        result, page = netcdf.read(Path(snakemake.input.result)), Path(snakemake.output[0])
        folders = [*map(Path, snakemake.input.figures)]
        write_page(
            page,
            "dives.html",
            dives=dives_of(result, folders, page),
            models=rows_of(result, "model"),
            coarsest=COARSEST_INTERVAL,
            verdicts=Counter(result["hold_verdict"].tolist()),
            false_alarm=FALSE_ALARM,
            summary=embedded(Path(snakemake.input.summary), 4),
        )
        remove_others(folders)  # of logs that have been taken away
