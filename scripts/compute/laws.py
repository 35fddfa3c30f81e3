"""The results of all control laws in one file, and their table."""

from pathlib import Path

import numpy as np

from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.files.table import Rows, Text, write_table
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import remove_others

# The table's columns between the names and the note.
NUMBERS = "critical_delay", "peak_to_peak", "period", "shallow_margin", "deep_margin"


def gather(laws: list[Result]) -> Result:
    """Stack the laws' results along a new dimension, `law`. They share all their other axes."""
    result = Result("Control laws beside the paper's", laws[0].inputs)
    result.axis("law", [law.title for law in laws], "1", "control law")
    for name, variable in laws[0].variables.items():
        is_axis = variable.dimensions == (name,)
        if is_axis:
            result.variables[name] = variable
        else:
            over = " ".join(["law", *variable.dimensions])
            described = variable.attributes
            values = np.array([law[name] for law in laws])
            result.add(name, over, values, described["units"], described["long_name"])
    add_notes(result)
    return result


def add_notes(result: Result) -> None:
    """Give each caution once, with whom it concerns."""
    concerned: dict[str, list[str]] = {}
    for (law, diver), cautions in np.ndenumerate(result["caution"]):
        case = f"{result['diver'][diver]} under {result['law'][law]}"
        for caution in cautions.split("; "):
            if caution:
                concerned.setdefault(caution, []).append(case)
    for caution, cases in concerned.items():
        result.note(f"{', '.join(cases)}: {caution}.")


def rows_of(result: Result) -> Rows:
    """A row for each law and diver."""
    return [
        {"law": Text(law), "diver": Text(diver)}
        | {name: result[name][i, j] for name in NUMBERS}
        | {"note": Text(result["note"][i, j])}
        for i, law in enumerate(result["law"])
        for j, diver in enumerate(result["diver"])
    ]


if __name__ == "__main__":
    with running(snakemake):
        files = [Path(file) for file in snakemake.input.laws]
        result = gather([netcdf.read(file) for file in files])
        netcdf.write(result, Path(snakemake.output.result))
        write_table(Path(snakemake.output.table), rows_of(result))
        remove_others(files)  # of laws that have been taken away
