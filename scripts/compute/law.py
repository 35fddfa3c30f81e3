"""The config's divers under one control law: a run, where it ends, the onset and the margins."""

from pathlib import Path
from typing import Any

import numpy as np

from porpoise.errors import InputError
from porpoise.files import netcdf
from porpoise.files.digest import digest_of_file
from porpoise.files.netcdf import Result
from porpoise.laws.definition import Law
from porpoise.laws.loading import load_law
from porpoise.laws.trial import POINTS, TIME, VARIABLES, Trial
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.progress import tracked


def compute(job: Job[Any], law: Law | None, result: Result) -> None:
    """Add a trial of each diver to the result. `law` is None for the paper's."""
    trials = [Trial(job.diver(name), law) for name in tracked(job.names, "divers")]
    result.axis("diver", job.names, "1", "diver")
    result.axis("time", TIME, "s", "time")
    result.axis("point", np.arange(POINTS, dtype=np.int32), "1", "point of the curve of swings")
    for name, variable in VARIABLES.items():
        values = np.array([trial.values[name] for trial in trials], float)
        result.add(name, f"diver {variable.over}", values, variable.unit, variable.meaning)
    notes = ["; ".join(trial.notes) for trial in trials]
    result.add("note", "diver", notes, "1", "what a reader must know about these values")
    cautions = ["; ".join(trial.cautions) for trial in trials]
    result.add("caution", "diver", cautions, "1", "the part of the note that a build repeats")
    result.add("is_random", "", float(trials[0].solver.is_random), "1", "1 if the law uses noise")


def require_unchanged(folder: Path, digests: dict[str, str]) -> None:
    """Refuse a law that was edited after the run was planned: the result would be mislabelled."""
    for name, digest in digests.items():
        if digest_of_file(folder / name) != digest:
            raise InputError(f"{folder / name} changed after the run began. Run it again")


if __name__ == "__main__":
    with running(snakemake) as values:
        folder = Path(snakemake.params.folder)
        law = load_law(folder / values["file"]) if values["file"] else None
        require_unchanged(folder, values["files"])
        result = Result(values["name"], values["inputs"])
        compute(Job(result.inputs), law, result)
        netcdf.write(result, Path(snakemake.output.result))
