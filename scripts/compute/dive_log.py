"""One log: its dives, and the verdict on each of their holds."""

from pathlib import Path

import numpy as np

from porpoise.dives.columns import Hints
from porpoise.dives.profile import Unread
from porpoise.dives.read import dives_in, warn_of
from porpoise.dives.rows import add_rows
from porpoise.dives.screen import screened
from porpoise.errors import InputError
from porpoise.files import netcdf
from porpoise.files.folders import content_of, shown_name
from porpoise.files.netcdf import Result
from porpoise.pipeline.running import running
from porpoise.progress import tracked


def screen_log(path: Path, name: str, result: Result) -> None:
    """Add a log's tables and samples to the result. `name` is the log's name in those tables.

    A log that cannot be read must not stop the others, so it gets one row that says why.
    """
    try:
        dives = dives_in(path, Hints(**result.inputs["settings"]))
    except InputError as reason:
        dives = [Unread.because(str(reason))]
    warn_of(name, dives)

    profiles = []
    holds = []
    for number, dive in enumerate(tracked(dives, "dives"), 1):
        which_dive = {"file": name, "dive": number}
        profile, own_holds = screened(dive)
        profiles.append(which_dive | profile)
        holds += [which_dive | hold for hold in own_holds]
    add_rows(result, "profile", profiles)
    add_rows(result, "hold", holds)

    # One dive's samples follow another's. `profile_samples` says how many each dive has.
    time = np.concatenate([dive.time for dive in dives])
    depth = np.concatenate([dive.depth for dive in dives])
    result.axis("sample", np.arange(time.size, dtype=np.int32), "1", "sample")
    result.add("time", "sample", time, "s", "time in the dive")
    result.add("depth", "sample", depth, "m", "depth")


if __name__ == "__main__":
    with running(snakemake) as values:
        log = Path(snakemake.params.folder, values["file"])
        result = Result("A dive log", values["inputs"])
        screen_log(log, shown_name(values["file"]), result)
        # Otherwise the result would be recorded as that of the log as it was before.
        if content_of(log) != values["content"]:
            raise InputError(f"{shown_name(str(log))} changed after the run began. Run it again")
        netcdf.write(result, Path(snakemake.output[0]))
