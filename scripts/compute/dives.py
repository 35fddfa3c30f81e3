"""The rows of all logs, and the config's divers as those loggers would record them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import false_discovery_control

from porpoise.diagnostics.ordinal import complexity_bounds
from porpoise.dives.holds import WINDOW, Hold
from porpoise.dives.rows import COLUMNS, TEXT, Row, add_rows, rows_of, tested
from porpoise.dives.screen import DIMENSIONS, judged
from porpoise.errors import InputError, ResolutionError
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.files.table import Text, write_table
from porpoise.model import Diver
from porpoise.nonlinear.fate import is_lost
from porpoise.nonlinear.integrator import simulate
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import remove_others

PUSH = 0.05  # m too deep, from which a model diver starts
SETTLING = 3000  # s before a model diver is logged, in which a cycle grows or the push dies away
BOUND_POINTS = 201  # along each curve that bounds the complexity


class Logger(NamedTuple):
    """How finely a real dive computer records."""

    interval: int  # s
    depth_step: float  # m


def gather(logs: list[Path], result: Result) -> None:
    """Fill the result with the tables of all these logs, and with the model's holds."""
    profiles = []
    holds = []
    for path in logs:
        log = netcdf.read(path, without_samples)
        profiles += rows_of(log, "profile")
        holds += rows_of(log, "hold")
    tested_holds = tested(holds)
    add_q_values(tested_holds)
    add_rows(result, "profile", profiles)
    add_rows(result, "hold", holds)

    loggers = sorted({Logger(int(hold["interval"]), hold["depth_step"]) for hold in tested_holds})
    job: Job[None] = Job(result.inputs)
    models = []
    for name in job.names:
        models += model_holds(name, job.diver(name), loggers, result)
    add_rows(result, "model", models)
    add_complexity_bounds(result)


def without_samples(sizes: dict[str, int]) -> dict[str, slice]:
    """Select all of a log's result except its samples, of which there may be millions."""
    places = dict.fromkeys(sizes, slice(None))
    places["sample"] = slice(0)
    return places


def add_q_values(holds: list[Row]) -> None:
    """Give each tested hold its Benjamini-Hochberg q, which allows for how many were tested."""
    if not holds:
        return
    q_values = false_discovery_control([hold["p"] for hold in holds])
    for hold, q in zip(holds, q_values, strict=True):
        hold["q"] = q


def model_holds(name: str, diver: Diver, loggers: list[Logger], result: Result) -> list[Row]:
    """A hold of this diver as each logger would record it, with no sensor noise.

    If the diver will not appear in the figure, the result gets a note that says why.
    """
    try:
        run = simulate(diver, SETTLING + WINDOW, initial_error=PUSH)
    except (InputError, ResolutionError):
        result.note(f"{name} is left out: 100 steps per delay do not suit this diver.")
        return []
    if is_lost(diver, {"outcome": np.array(run.outcome), "final_error": run.error[-1]}):
        result.note(f"{name} is left out, being lost from {100 * PUSH:g} cm too deep.")
        return []

    rows = []
    for interval, depth_step in loggers:
        time = SETTLING + interval * np.arange(WINDOW // interval)
        true_depth = np.interp(time, run.time, run.depth)
        logged_depth = depth_step * np.round(true_depth / depth_step)
        hold = Hold(SETTLING, interval, logged_depth)
        rows.append({"diver": name} | judged(hold, depth_step))
    if rows and not tested(rows):
        result.note(f"{name} is not drawn: these loggers would show a constant depth.")
    return rows


def add_complexity_bounds(result: Result) -> None:
    """Add the least and the greatest complexity at each entropy, for each length of pattern."""
    entropy = np.linspace(0, 1, BOUND_POINTS)
    dimensions = sorted(DIMENSIONS)
    result.axis("bound_entropy", entropy, "1", "entropy")
    result.axis("dimension", np.array(dimensions, np.int32), "1", "samples in an ordinal pattern")
    bounds = [complexity_bounds(dimension, entropy) for dimension in dimensions]
    least, greatest = zip(*bounds, strict=True)
    over = "dimension bound_entropy"
    result.add("min_complexity", over, least, "1", "bound on the complexity")
    result.add("max_complexity", over, greatest, "1", "bound on the complexity")


def write_rows(result: Result, table: str, path: Path) -> None:
    """Write a table as TSV. Its text is marked, so that a spreadsheet takes none for a formula."""
    text_columns = [name for name, column in COLUMNS[table].items() if column.unit == TEXT]
    rows = rows_of(result, table)
    for row in rows:
        for name in text_columns:
            row[name] = Text(row[name])
    write_table(path, rows, COLUMNS[table])


if __name__ == "__main__":
    with running(snakemake) as values:
        logs = [Path(file) for file in snakemake.input.logs]
        result = Result("Level holds of real dives", values["inputs"])
        gather(logs, result)
        netcdf.write(result, Path(snakemake.output.result))
        write_rows(result, "profile", Path(snakemake.output.dives))
        write_rows(result, "hold", Path(snakemake.output.holds))
        remove_others(logs)  # the results of logs that have been taken away
