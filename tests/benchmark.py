"""Print each speed ratio beside its target. Both sides of a ratio are timed in this run."""

import argparse
import os
import platform
import tempfile
from contextlib import chdir
from pathlib import Path

from llvmlite.binding import get_host_cpu_name

from benchmarks import dives, kernels, laws, workflow

GROUPS = {
    "rebuild": workflow.rebuild,
    "clone": workflow.fresh_clone,
    "tests": workflow.tests,
    "runs": kernels.runs,
    "map": kernels.abscissa_map,
    "extensions": kernels.extensions,
    "envelope": workflow.envelope,
    "audit": workflow.audit,
    "uncertainty": workflow.uncertainty,
    "sweep": workflow.sweep,
    "laws": laws.laws,
    "dives": dives.logbooks,
    "rates": dives.rates,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--repeats", type=int, default=5, help="timings behind each median")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")

    print(f"{os.cpu_count()} cores, {get_host_cpu_name()}, Python {platform.python_version()}")
    for name in options.groups or GROUPS:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            print(f"\n{name}")
            for line in GROUPS[name](Path(folder), options.repeats):
                print(f"  {line}", flush=True)
