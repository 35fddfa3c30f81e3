"""The target `dives` on a small and a large logbook, and how often the screen flags a hold."""

from time import perf_counter

import numpy as np

from benchmarks.timing import at_most
from benchmarks.workflow import peak_megabytes
from project import Project
from synthetic_dives import NOISES, verdicts, write_logbook


def logbooks(folder, _):
    """Each is timed once."""
    times, peaks = {}, {}
    for count in 100, 1000:
        study = Project.study(folder / str(count))
        write_logbook(study.path / "dives/logbook.ssrf", count)
        for target in "results/holds.tsv", "dives":
            start = perf_counter()
            peaks[count, target] = peak_megabytes(study, target)
            times[count, target] = perf_counter() - start
    for target, what in ("results/holds.tsv", "reading and screening"), ("dives", "drawing"):
        yield at_most(
            10.5, f"{what}, 1,000 dives beside 100", times[1000, target], times[100, target]
        )
        small, large = peaks[100, target], peaks[1000, target]
        yield f"its largest process takes {large:.0f} MB, beside {small:.0f} MB"


def rates(*_):
    for diver, rms in (None, 0.15), (None, 0.5), ("D4", 0.15), ("D3", 0.15):
        for noise in NOISES:
            found = (verdicts(noise, interval, 1000, diver, rms=rms) for interval in range(1, 6))
            listed = ", ".join(f"{np.mean(holds == 'rhythm'):.1%}" for holds in found)
            yield f"flagged at 1 to 5 s, {rms} m of {noise} noise, {diver or 'alone'}: {listed}"
