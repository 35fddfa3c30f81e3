"""The rows of all logs, and the config's divers as those loggers would record them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.stats import false_discovery_control

from porpoise import netcdf
from porpoise.dives.holds import WINDOW, Hold
from porpoise.dives.rows import COLUMNS, TEXT, add_rows, rows_of
from porpoise.dives.screen import judged
from porpoise.errors import InputError, ResolutionError
from porpoise.fate import is_lost
from porpoise.files.table import Text, write_table
from porpoise.integrator import simulate
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_bounds
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import remove_others, without_stamps

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

SETTLING, PUSH = 3000, 0.05  # s before a model diver is logged, and m from which they start


def gather(logs: list[Path], result: Result) -> None:
    profiles, holds = [], []
    for path in logs:
        log = netcdf.read(
            path, lambda sizes: dict.fromkeys(sizes, slice(None)) | {"sample": slice(0)}
        )
        profiles += rows_of(log, "profile")
        holds += rows_of(log, "hold")
    if tested := [hold for hold in holds if hold["verdict"] != "untestable"]:
        for hold, q in zip(tested, false_discovery_control([h["p"] for h in tested]), strict=True):
            hold["q"] = q
    add_rows(result, "profile", profiles)
    add_rows(result, "hold", holds)

    loggers = sorted({(int(hold["interval"]), hold["depth_step"]) for hold in tested})
    job: Job[Any] = Job(result.inputs)
    add_rows(
        result, "model", [row for name in job.names for row in logged(job, name, loggers, result)]
    )
    result.axis("bound_entropy", entropy := np.linspace(0, 1, 201), "1", "entropy")
    result.axis("dimension", np.array([3, 4], np.int32), "1", "samples in an ordinal pattern")
    bounds = np.array([complexity_bounds(int(size), entropy) for size in result["dimension"]])
    for index, name in enumerate(["min_complexity", "max_complexity"]):
        result.add(
            name, "dimension bound_entropy", bounds[:, index], "1", "bound on the complexity"
        )


def logged(job: Job[Any], name: str, loggers: list[tuple[int, float]], result: Result) -> list[Any]:
    """A hold of this diver for each interval and depth step, with no sensor noise."""
    try:
        run = simulate(diver := job.diver(name), SETTLING + WINDOW, initial_error=PUSH)
    except (InputError, ResolutionError):
        result.note(f"{name} is left out: 100 steps per delay do not suit this diver.")
        return []
    if is_lost(diver, {"outcome": np.array(run.outcome), "final_error": run.error[-1]}):
        result.note(f"{name} is left out, being lost from {100 * PUSH:g} cm too deep.")
        return []
    rows = []
    for interval, step in loggers:
        depth = np.interp(SETTLING + interval * np.arange(WINDOW // interval), run.time, run.depth)
        hold = Hold(SETTLING, interval, step * np.round(depth / step))
        rows.append({"diver": name} | judged(hold, step))
    if rows and all(row["verdict"] == "untestable" for row in rows):
        result.note(f"{name} is not drawn: these loggers would show a constant depth.")
    return rows


def write_rows(result: Result, table: str, path: Path) -> None:
    texts = [name for name, (unit, _) in COLUMNS[table].items() if unit == TEXT]
    rows = [row | {name: Text(row[name]) for name in texts} for row in rows_of(result, table)]
    write_table(path, rows, COLUMNS[table])


if __name__ == "__main__":
    with running(snakemake) as values:
        result = Result("Level holds of real dives", values["inputs"])
        gather(logs := without_stamps(snakemake.input), result)
        netcdf.write(result, Path(snakemake.output.result))
        write_rows(result, "profile", Path(snakemake.output.dives))
        write_rows(result, "hold", Path(snakemake.output.holds))
        remove_others(logs)  # of logs that have been taken away
