"""Write results/dives.html, which shows each logged dive and the rhythms that were found in it.

A hold is a stretch of a dive at a level depth. It is flagged if it has a rhythm.
"""

from collections import Counter
from pathlib import Path

import numpy as np

from porpoise.dives.rows import COARSEST_INTERVAL, FALSE_ALARM, Row, holds_by_dive, rows_of
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.pages.pictures import BUDGET, Captioned, embedded, linked, shown_figure
from porpoise.pages.render import write_page
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import remove_others

SUMMARY: Captioned = {
    "title": "The real holds beside the config's divers",
    "caption": "Each tested hold, and the config's divers as the same loggers would record them: "
    "at the same interval, in the same steps of depth, and for as long. A model diver has a mark "
    "for each interval and depth step of the tested holds, whose size shows the interval. Lying "
    "near one says nothing of a real diver's delay or gains: swell and slow breathing give rhythms "
    "too. **(a)** The period and the size of the cycle that fits each hold best, whether or not it "
    "was flagged. Each further panel is for one length of pattern, which is the order of "
    "a few successive depths. A hold's entropy is near 1 if all patterns are equally common, as "
    "in noise, and lower if the motion is smooth or regular. Its complexity is highest between "
    "those two. The grey band has all values that are possible.",
}
# The dives' pictures may use up BUDGET, the bytes that a page has for pictures. The summary figure
# may add a quarter to that, as if it were one among four.
SUMMARY_AMONG = 4


def dives_of(result: Result, folders: list[Path], page: Path) -> list[Row]:
    """Each dive's row, with its holds and its picture. `folders` has the pictures of each log.

    The pictures are put inside the page if they all fit, and are otherwise all linked.
    """
    dives = rows_of(result, "profile")
    holds = holds_by_dive(result)
    size = sum(path.stat().st_size for folder in folders for path in folder.iterdir())
    # The index of each dive's log. A log counts its dives from 1, and has at least one row.
    logs = np.cumsum(result["profile_dive"] == 1) - 1
    for dive, log in zip(dives, logs, strict=True):
        dive["holds"] = holds.get((dive["file"], dive["dive"]), [])
        dive["flags"] = sum(hold["verdict"] == "rhythm" for hold in dive["holds"])
        dive["anchor"] = f"dive-{log + 1}-{dive['dive']}"
        if dive["samples"]:
            path = folders[log] / f"{dive['dive']}.png"
            dive["picture"] = embedded(path, among=1) if size <= BUDGET else linked(path, page)
    return dives


if __name__ == "__main__":
    with running(snakemake):
        file = Path(snakemake.input.result)
        result = netcdf.read(file)
        page = Path(snakemake.output[0])
        folders = [Path(folder) for folder in snakemake.input.figures]
        write_page(
            page,
            "dives.html",
            dives=dives_of(result, folders, page),
            models=rows_of(result, "model"),
            coarsest=COARSEST_INTERVAL,
            verdicts=Counter(result["hold_verdict"].tolist()),
            false_alarm=FALSE_ALARM,
            summary=shown_figure(SUMMARY, Path(snakemake.input.summary), file, page, SUMMARY_AMONG),
        )
        remove_others(folders)  # of logs that have been taken away
