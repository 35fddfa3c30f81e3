"""The divers at a glance."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from porpoise.errors import NotApplicable
from porpoise.hopf import critical_delay
from porpoise.pipeline.caveats import caveats
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.pipeline.table import Text, write_page, write_table
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def describe(job: Job[Any], name: str, label: str) -> dict[str, str | float]:
    diver = job.diver(name)
    notes = list(caveats(diver))
    root = rightmost_root(diver.groups, job.order)
    try:
        onset = critical_delay(diver)
    except NotApplicable as reason:
        onset = math.nan
        notes.append(str(reason))
    if not root.imag:
        notes.append("the rightmost root is real, so has no period")
    regime = (
        "divergent" if diver.groups.kappa_p <= 1 else "porpoising" if root.real > 0 else "hover"
    )
    shallow, deep = diver.escape_errors
    if diver.has_valves:
        shallow = deep = math.nan
        notes.append(
            "the escape errors do not apply, as valves can lose the diver well inside them"
        )
    return {
        "diver": Text(name),
        "regime": regime,
        "abscissa": root.real,
        "critical_delay": onset,
        "period": diver.period_of(root.imag),
        "shallow_escape": shallow,
        "deep_escape": deep,
        "label": Text(label),
        "note": "; ".join(notes),
    }


if __name__ == "__main__":
    with running(snakemake) as given:
        rows = [describe(Job(given["inputs"]), *diver) for diver in given["labels"].items()]
        write_table(Path(snakemake.output.table), rows)
        write_page(Path(snakemake.output.page), rows, "The divers at a glance")
