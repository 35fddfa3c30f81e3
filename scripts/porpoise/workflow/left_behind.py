"""The outputs that a run has outdated without making them again.

A run makes only what its targets need. So it may renew a result and leave an output that was made
from the earlier one: the figure of the laws after `check`, or an SVG after the default target.
"""

import os
from collections.abc import Iterator
from pathlib import Path

from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.stamp import read_stamp

# The pictures, tables and pages. Those for each dive log are left out, since there can be
# thousands, and the target `dives` renews them all.
OUTPUTS = ("figures/*.*", "figures/audit/*.*", "figures/sweeps/*.*", "results/*.*")


def left_behind(jobs: list[JobFiles]) -> Iterator[Path]:
    """Yield each other output of ours that was made from an earlier version of one of these jobs'.

    An output's stamp records the hash of each file that it was made from.
    """
    current = {output for job in jobs for output in job.outputs}
    for pattern in OUTPUTS:
        for output in sorted(Path().glob(pattern)):
            if output not in current and _has_a_changed_source(output, current):
                yield output


def _has_a_changed_source(output: Path, current: set[Path]) -> bool:
    stamp = read_stamp(output)
    if stamp is None:  # the file is the user's
        return False
    for relative_path, digest_then in stamp.read.items():
        source = Path(os.path.normpath(output.parent / relative_path))
        now = read_stamp(source) if source in current else None
        if now and now.content != digest_then:
            return True
    return False
