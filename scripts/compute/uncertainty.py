"""How sure each diver's results are, if their parameters are known only to within a share.

Each diver is drawn many times, with every key scaled by its own random factor. The onset and the
stability of a draw are in closed form. Its fate and final swing come from a run that goes on until
the diver is lost or has settled. All divers share the same factors.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.stats import qmc

from porpoise.arrays import Floats
from porpoise.errors import InputError, NotApplicable
from porpoise.experiments.draws import is_possible
from porpoise.files.netcdf import Result
from porpoise.files.table import Rows, Text
from porpoise.linear.caveats import caveats
from porpoise.linear.hopf import critical_delay, hopf_onsets, is_stable
from porpoise.model import Diver, Divers
from porpoise.nonlinear.long_run import START, final_states
from porpoise.pipeline.job import Job, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Uncertainty

QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
MEASURES = {"critical_delay": "s", "peak_to_peak": "m"}
COLUMNS = [
    "share_stable",
    "share_lost",
    *(f"{measure}_{quantile}" for measure in MEASURES for quantile in QUANTILES),
]
# What becomes of a draw from START, or why it was not run.
DRAW_FATES = ["settled", "lost", "unsettled", "cannot_be_neutral", "out_of_range"]
SETTLED, LOST, UNSETTLED, CANNOT_BE_NEUTRAL, OUT_OF_RANGE = range(len(DRAW_FATES))


class Draw(NamedTuple):
    """What one draw of a diver does. A value that does not exist is NaN."""

    fate: int  # its place in DRAW_FATES
    stable: bool = False
    critical_delay: float = math.nan  # s
    peak_to_peak: float = math.nan  # m, once the diver has settled


def compute(job: "Job[Uncertainty]", result: Result) -> None:
    add_factors(job.settings, result)
    result.axis("diver", job.names, "1", "diver")
    add_draws(job, result)
    add_summaries(result)
    add_influences(job, result)
    add_notes(job, result)


def add_factors(settings: "Uncertainty", result: Result) -> None:
    """Record the factor by which each draw scales each of the keys that have a spread."""
    keys = np.array(list(settings["spreads"]))
    spreads = np.array(list(settings["spreads"].values()), float)
    # A key whose spread is 0 still takes a dimension of the quasi-random sequence, so that giving
    # it a spread changes no other key's factors.
    sequence = qmc.Sobol(keys.size, rng=settings["seed"])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # unless a power of 2 is drawn
        points = sequence.random(settings["draws"])
    factors = 1 + spreads * (2 * points - 1)

    is_on = spreads > 0
    result.axis("draw", np.arange(settings["draws"]), "1", "number of the draw")
    result.axis("key", keys[is_on], "1", "key that is varied")
    result.add("spread", "key", spreads[is_on], "1", "largest share by which the key is off")
    result.add("factor", "draw key", factors[:, is_on], "1", "drawn value over the diver's own")


def add_draws(job: "Job[Uncertainty]", result: Result) -> None:
    """Record what each draw of each diver does."""
    keys = result["key"].tolist()
    factors = [dict(zip(keys, row, strict=True)) for row in result["factor"].tolist()]
    draws = [
        [judge(job.diver(name), each) for each in tracked(factors, f"draws of {name}")]
        for name in job.names
    ]

    def field(name: str) -> Floats:
        return np.array([[getattr(draw, name) for draw in row] for row in draws], float)

    own_delays = [job.diver(name).delay for name in job.names]
    delays = np.outer(own_delays, [each.get("delay", 1.0) for each in factors])
    over = "diver draw"
    result.flags(
        "fate", over, field("fate"), DRAW_FATES, f"what the draw does from {START:g} m too deep"
    )
    result.add("stable", over, np.int8(field("stable")), "1", "1 if small errors die away, else 0")
    result.add("delay", over, delays, "s", "reaction delay")
    result.add("critical_delay", over, field("critical_delay"), "s", "critical delay")
    result.add("peak_to_peak", over, field("peak_to_peak"), "m", "final peak-to-peak depth")


def judge(own: Diver, factors: dict[str, float]) -> Draw:
    """Scale the diver's keys by these factors, and see what that diver does."""
    try:
        diver = replace(own, **{key: getattr(own, key) * factor for key, factor in factors.items()})
    except InputError:
        return Draw(OUT_OF_RANGE)
    try:
        diver.require_neutral()
    except InputError:
        return Draw(CANNOT_BE_NEUTRAL)

    onset = math.nan
    with suppress(NotApplicable):
        onset = critical_delay(diver)
    stable = is_stable(diver.groups)
    (state,) = final_states(diver, START)
    if state.fate.is_lost:
        return Draw(LOST, stable, onset)
    if not state.settled:
        return Draw(UNSETTLED, stable, onset)
    return Draw(SETTLED, stable, onset, state.swing)


def add_summaries(result: Result) -> None:
    """Record each diver's shares, and the quantiles of each measure over the draws that have it."""
    count = is_possible(result).sum(axis=1, dtype=np.int32)
    result.add("possible_draws", "diver", count, "1", "draws that are in range and can be neutral")
    possible = np.where(count > 0, count, np.nan)
    stable = result["stable"].sum(axis=1) / possible
    lost = result.flagged("fate", "lost").sum(axis=1) / possible
    result.add("share_stable", "diver", stable, "1", "stable share of the possible draws")
    result.add("share_lost", "diver", lost, "1", "lost share of the possible draws")
    for measure, unit in MEASURES.items():
        existing = [row[np.isfinite(row)] for row in result[measure]]
        for name, share in QUANTILES.items():
            values = [np.quantile(row, share) if row.size else math.nan for row in existing]
            meaning = f"{measure.replace('_', ' ')} that {share:.0%} of the draws are below"
            result.add(f"{measure}_{name}", "diver", values, unit, meaning)


def add_influences(job: "Job[Uncertainty]", result: Result) -> None:
    """Record how far each key moves the ratio of the critical delay to the delay.

    In every draw the key is taken from the low end of its spread to the high end, and the other
    keys stay as drawn. The change in the ratio is taken as a share of its mean at the two ends,
    and the influence is the median of that over the draws. A diver with no onset is stable at no
    delay, so their ratio is 0, and a key that crosses that limit has the greatest influence, 2.
    """
    keys = result["key"].tolist()
    influence = np.full((len(job.names), len(keys)), np.nan)
    for row, name in enumerate(job.names):
        own = job.diver(name)
        factors = dict(zip(keys, result["factor"][is_possible(result)[row]].T, strict=True))
        for column, (key, spread) in enumerate(zip(keys, result["spread"], strict=True)):
            at_low_end = onset_over_delay(own, factors | {key: 1 - spread})
            at_high_end = onset_over_delay(own, factors | {key: 1 + spread})
            mean = (at_high_end + at_low_end) / 2
            has_onset = mean > 0
            if has_onset.any():
                changes = (at_high_end - at_low_end)[has_onset] / mean[has_onset]
                influence[row, column] = np.median(changes)
    meaning = "relative change in critical delay over delay, across the key's spread"
    result.add("influence", "diver key", influence, "1", meaning)


def onset_over_delay(own: Diver, factors: dict[str, Floats]) -> Floats:
    """The critical delay over the delay, for each scaled diver. It is 0 with no onset."""
    groups = Divers.like(own, **{key: getattr(own, key) * factors[key] for key in factors}).groups
    critical_theta, _ = hopf_onsets(groups)
    return np.atleast_1d(np.nan_to_num(critical_theta) / groups.theta)


def add_notes(job: "Job[Uncertainty]", result: Result) -> None:
    spreads = ", ".join(
        f"{key} ±{100 * spread:g}%"
        for key, spread in zip(result["key"], result["spread"], strict=True)
    )
    result.note(
        "The spreads are your assumption, from uncertainty.spreads, and no measurement: "
        f"{spreads or 'all are 0'}. Each diver is drawn {result['draw'].size:,} times, with every "
        "key uniform and independent of the others."
    )
    notes = ["; ".join(clauses(job, result, row)) for row in range(len(job.names))]
    result.add("note", "diver", notes, "1", "which draws are left out, and other limits")
    for name, note in zip(job.names, notes, strict=True):
        if note:
            result.note(f"{name}: {note}.")


def clauses(job: "Job[Uncertainty]", result: Result, row: int) -> Iterator[str]:
    """Name each kind of this diver's draws that a summary leaves out, and the other limits."""
    diver = job.diver(job.names[row])

    def count(fate: str) -> int:
        return int(result.flagged("fate", fate)[row].sum())

    has_no_onset = is_possible(result)[row] & np.isnan(result["critical_delay"][row])
    left_out = {
        "the diver cannot be neutral, and counts in no share or range": count("cannot_be_neutral"),
        "a key is out of its range, and the draw counts in nothing": count("out_of_range"),
        "the diver has no onset, and so no critical delay": int(has_no_onset.sum()),
        f"the diver is lost from {START:g} m too deep, and so has no final swing": count("lost"),
        "the diver does not settle, and so has no final swing": count("unsettled"),
    }
    for words, draws in left_out.items():
        if draws:
            yield f"in {draws:,} of {result['draw'].size:,} draws {words}"
    for key in result["key"]:
        if not 0 < getattr(diver, key) < math.inf:
            yield f"{key} is {'unlimited' if getattr(diver, key) else 0}, and so is not varied"
    yield from caveats(diver)


def rows_of(result: Result) -> Rows:
    return [
        {
            "diver": Text(name),
            **{column: result[column][row] for column in COLUMNS},
            "note": Text(result["note"][row]),
        }
        for row, name in enumerate(result["diver"])
    ]


if __name__ == "__main__":
    run_compute(compute, snakemake, rows_of)
