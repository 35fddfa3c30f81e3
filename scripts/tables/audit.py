"""The audit's findings, one number to a row."""

import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise import netcdf
from porpoise.files.table import Text, write_table
from porpoise.netcdf import Result
from porpoise.pages.pictures import caption_html, embedded
from porpoise.pages.render import write_page
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

EACH = "{}"  # along a dimension: a row for each label, which goes into the id

# Each id, and the file, the variable and the place along each dimension that hold its value.
FINDINGS: dict[str, tuple[str, str, *tuple[str | int, ...]]] = {
    "order.{}": ("order", "order", EACH),
    "amplitude.slope": ("amplitude", "slope"),
    "amplitude.exponent": ("amplitude", "exponent"),
    "amplitude.first.ratio": ("amplitude", "ratio", 0),
    "amplitude.first.period": ("amplitude", "period", 0),
    "amplitude.first.multiplier": ("amplitude", "multiplier", 0),
    "amplitude.last.ratio": ("amplitude", "ratio", -1),
    "amplitude.last.period": ("amplitude", "period", -1),
    "amplitude.last.multiplier": ("amplitude", "multiplier", -1),
    "amplitude.last.peak_to_peak": ("amplitude", "peak_to_peak"),
    "escape.{}.shallow": ("escape", "shallow", EACH),
    "escape.{}.shallow_by_runs": ("escape", "shallow_by_runs", EACH),
    "escape.{}.deep": ("escape", "deep", EACH),
    "escape.{}.deep_by_runs": ("escape", "deep_by_runs", EACH),
    "escape.mismatch": ("escape", "mismatch"),
    "runaway.edge": ("escape", "runaway_edge"),
    "runaway.surface_time": ("escape", "surface_time"),
    "breathing.linear_resonance": ("breathing", "resonance"),
    "breathing.small_peak": ("breathing", "peak_frequency", 0),
    "breathing.peak": ("breathing", "peak_frequency", -1),
    "breathing.direct_response": ("breathing", "direct_response"),
    "early_warning.variance_ratio": ("warning", "variance_ratio"),
    "early_warning.variance_kendall.fixed": ("warning", "exact_variance_kendall", "fixed"),
    "early_warning.variance_kendall.published": ("warning", "exact_variance_kendall", "published"),
    "early_warning.autocorrelation_kendall": ("warning", "exact_autocorrelation_kendall", 0),
    "early_warning.last.predicted_rate": ("warning", "predicted_rate", -1),
    "early_warning.last.published_error": ("warning", "rate_error", "published", -1),
    "early_warning.recovery_error": ("warning", "recovery_error", "small"),
    "porpoising.distortion": ("waveform", "distortion"),
    "porpoising.entropy.{}": ("waveform", "mean_entropy", EACH),
    "porpoising.entropy_spread.{}": ("waveform", "entropy_spread", EACH),
    "cause.{}.{}": ("stability", "swapped_abscissa", EACH, EACH),
    "cure.{}.{}": ("stability", "restored_abscissa", EACH, EACH),
    "hopf.end_theta": ("stability", "end_theta"),
    "sensitivity.{}.growth_rate": ("sensitivity", "growth_rate", EACH),
}


def rows_of(results: dict[str, Result]) -> Iterator[dict[str, str | float]]:
    for pattern, (file, name, *places) in FINDINGS.items():
        result = results[file]
        if name not in result:
            if EACH not in places:
                yield row(pattern, math.nan, "", "", f"{file}.nc", result)
            continue
        variable = result.variables[name]
        axes = [result[dimension].tolist() for dimension in variable.dimensions]
        choices = [axis if at == EACH else [at] for axis, at in zip(axes, places, strict=True)]
        for place in product(*choices):
            index = [
                axis.index(at) if isinstance(at, str) else at
                for axis, at in zip(axes, place, strict=True)
            ]
            value = float(variable.values[tuple(index)])
            if name in ("swapped_abscissa", "restored_abscissa") and math.isnan(value):
                continue  # the diver shares this parameter with the baseline
            source = f"{file}.nc:{name}" + "".join(f"[{at}]" for at in place)
            unit, meaning = variable.attributes["units"], variable.attributes["long_name"]
            yield row(pattern.format(*place), value, unit, meaning, source, result)


def row(
    name: str, value: float, unit: str, meaning: str, source: str, result: Result
) -> dict[str, str | float]:
    note = Text(" ".join(result.notes) if math.isnan(value) else "")
    return {
        "id": name,
        "value": value,
        "unit": unit,
        "meaning": meaning,
        "source": source,
        "note": note,
    }


if __name__ == "__main__":
    with running(snakemake) as values:
        files = map(Path, snakemake.input.results)
        rows = list(rows_of({path.stem: netcdf.read(path) for path in files}))
        write_table(Path(snakemake.output.table), rows)
        pictures = [*map(Path, snakemake.input.figures)]
        figures = [
            figure
            | embedded(picture, len(pictures))
            | {"name": picture.stem, "caption": caption_html(figure["caption"])}
            | {"rows": [row for row in rows if str(row["source"]).startswith(f"{picture.stem}.nc")]}
            for figure, picture in zip(values["figures"].values(), pictures, strict=True)
        ]
        write_page(Path(snakemake.output.page), "audit.html", figures=figures)
