"""One log: its dives, and the verdict on each of their holds."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from porpoise import netcdf
from porpoise.dives.columns import Hints
from porpoise.dives.profile import Unread
from porpoise.dives.read import dives_in, warn_of
from porpoise.dives.rows import add_rows
from porpoise.dives.screen import screened
from porpoise.errors import InputError
from porpoise.files.logbook import content_of, shown_name
from porpoise.netcdf import Result
from porpoise.pipeline.running import running
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def screen_log(path: Path, name: str, result: Result) -> None:
    try:
        dives = dives_in(path, Hints(**result.inputs["settings"]))
    except InputError as reason:
        dives = [Unread.because(str(reason))]
    warn_of(name, dives)
    profiles, holds = [], []
    for number, dive in enumerate(tracked(dives, "dives"), 1):
        which, (profile, own) = {"file": name, "dive": number}, screened(dive)
        profiles.append(which | profile)
        holds += [which | hold for hold in own]
    add_rows(result, "profile", profiles)
    add_rows(result, "hold", holds)
    # One dive's samples after another's, as many as `profile_samples` says.
    time, depth = np.concatenate([[dive.time, dive.depth] for dive in dives], axis=1)
    result.axis("sample", np.arange(time.size, dtype=np.int32), "1", "sample")
    result.add("time", "sample", time, "s", "time in the dive")
    result.add("depth", "sample", depth, "m", "depth")


if __name__ == "__main__":
    with running(snakemake) as values:
        log, result = (
            Path(snakemake.params.folder, values["file"]),
            Result("A dive log", values["inputs"]),
        )
        screen_log(log, shown_name(values["file"]), result)
        if content_of(log) != values["content"]:
            raise InputError(f"{shown_name(str(log))} changed after the run began. Run it again")
        netcdf.write(result, Path(snakemake.output[0]))
