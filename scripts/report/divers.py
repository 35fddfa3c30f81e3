"""Write results/divers.tsv and its page, which give each diver's regime, onset and margins.

A margin is the first depth error, too shallow or too deep, from which a diver at rest is lost. It
is found by runs. Its outer bound, the escape error, is where the diver is neutral with the
compensator empty or full, or else the surface.
"""

import math
from collections.abc import Iterator
from pathlib import Path

from porpoise.errors import NotApplicable, ResolutionError
from porpoise.files.table import Text, write_table
from porpoise.linear.caveats import caveats
from porpoise.linear.hopf import critical_delay, regime_of
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver
from porpoise.nonlinear.margins import SAME_DEPTH, escape_margins
from porpoise.pages.render import address, write_page
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running

DiverRow = dict[str, str | float]


def describe(job: Job[None], name: str, label: str) -> DiverRow:
    """A diver's row of results/divers.tsv. Its note says why any value is missing."""
    diver = job.diver(name)
    notes = list(caveats(diver))
    root = rightmost_root(diver.groups, job.order)
    try:
        onset = critical_delay(diver)
    except NotApplicable as reason:
        onset = math.nan
        notes.append(str(reason))
    if root.imag == 0:
        notes.append("a small error does not oscillate, so it has no period")
    try:
        margins = escape_margins(diver)
        notes += margin_notes(diver, margins)
    except ResolutionError:
        margins = math.nan, math.nan
        notes.append("the margins were not found, as the runs blew up")
    shallow, deep = diver.escape_errors
    if diver.has_valves:
        shallow = deep = math.nan
        notes.append("with valves the escape errors do not apply; see the margins")
    shallow_margin, deep_margin = margins
    return {
        "diver": Text(name),
        "regime": regime_of(diver.groups).name.lower(),
        "abscissa": root.real,
        "critical_delay": onset,
        "period": diver.period_of(root.imag),
        "shallow_escape": shallow,
        "deep_escape": deep,
        "label": Text(label),
        "note": "; ".join(notes),
        "shallow_margin": shallow_margin,
        "deep_margin": deep_margin,
    }


def margin_notes(diver: Diver, margins: tuple[float, float]) -> Iterator[str]:
    """Yield a note on each margin that is not simply its outer bound."""
    for side, margin, bound in zip(("shallow", "deep"), margins, diver.escape_errors, strict=True):
        if math.isnan(margin):
            yield f"the {side} margin was not found, as the diver drifts too slowly to tell"
        elif margin == 0:
            yield f"no {side} margin: the diver is lost from as little as 1 cm too {side}"
        elif abs(bound - margin) > SAME_DEPTH:
            yield (
                f"the {side} margin is smaller than its outer bound: the diver is already lost "
                f"from {abs(margin):.3f} m too {side}"
            )


def write_divers_page(page: Path, job: Job[None], rows: list[DiverRow], table: Path) -> None:
    shown = []
    for row in rows:
        diver = job.diver(str(row["diver"]))
        shown.append(row | {"target_depth": diver.target_depth, "delay": diver.delay})
    write_page(page, "divers.html", divers=shown, table_address=address(table, page))


if __name__ == "__main__":
    with running(snakemake) as values:
        job: Job[None] = Job(values["inputs"])  # None, as this job has no settings of its own
        rows = [describe(job, name, label) for name, label in values["labels"].items()]
        table = Path(snakemake.output.table)
        write_table(table, rows)
        write_divers_page(Path(snakemake.output.page), job, rows, table)
