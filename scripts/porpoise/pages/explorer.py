"""The explorer's result as what its script draws, and what it says of each run."""

from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.netcdf import Result

LEVELS = 2**16 - 1  # of depth, between a run's shallowest and its deepest
OFF_TARGET = 0.01  # m

Place = tuple[int, int]  # the indices of a delay and a gain


def explorer_data(result: Result) -> dict[str, Any]:
    (own,) = result.inputs["divers"].values()
    delays, gains = result["delay"].tolist(), result["proportional_gain"].tolist()
    edge = np.column_stack([result["critical_delay"], result["edge_gain"]])
    runs = [[_run(result, (i, j)) for j in range(len(gains))] for i in range(len(delays))]
    place = delays.index(own["delay"]), gains.index(own["proportional_gain"])
    return {
        "delays": delays,
        "gains": gains,
        "own": place,
        "target": own["target_depth"],
        "horizon": float(result["time"][-1]),
        "interval": float(result["time"][1]),
        "edge": [[float(f"{x:.5g}") for x in point] for point in np.nan_to_num(edge)],
        "runs": runs,
        "cases": _cases(result, runs, place),
    }


def _cases(result: Result, runs: list[list[dict[str, Any]]], own: Place) -> dict[str, Any]:
    """A place on the grid for each case worth seeing, near the diver's own if there is a choice."""
    words = np.array([[run["regime"] for run in row] for row in runs])
    cycles, stable = words == "porpoising", result.flagged("regime", "hover")
    swing, depth = result["peak_to_peak"], result["depth"]
    # The delay before is stable, and the swing is large enough to show beside the start.
    past_onset = cycles & ~stable & np.vstack([np.zeros_like(stable[:1]), stable[:-1]])
    visible = swing > 0.03 * (np.fmax.reduce(depth, axis=2) - np.fmin.reduce(depth, axis=2))
    surfaced, sank, later = (result.flagged("fate", f) for f in ("surfaced", "sank", "lost_later"))
    choices = {
        "At rest": [words == "hover", words == "rest off target"],
        "Just past onset": [past_onset & visible, past_onset],
        "A large cycle": [cycles & (swing == swing[cycles].max(initial=0))],
        "Lost": [surfaced, sank, later],
    }
    return {
        name: min(places, key=lambda place: (abs(place[1] - own[1]), abs(place[0] - own[0])))
        for name, ranked in choices.items()
        if (places := next((np.argwhere(where).tolist() for where in ranked if where.any()), None))
    }


def _run(result: Result, at: Place) -> dict[str, Any]:
    fate, swing, period = (
        result.meaning("fate", at),
        result["peak_to_peak"][at],
        result["period"][at],
    )
    word, story = _ending(result, at)
    return {
        "regime": word,
        "period": f"{period:.1f} s" if period > 0 else "none",
        "swing": f"{swing:.3f} m" if fate == "settled" else "none",
        "story": story,
        "lost": word == "lost",
    } | _packed(result["depth"][at])


def _ending(result: Result, at: Place) -> tuple[str, str]:
    """Where the diver ends up, in a word or two and in sentences."""
    regime, fate = (result.meaning(name, at) for name in ("regime", "fate"))
    swing, error, time = (
        result[name][at] for name in ("peak_to_peak", "final_error", "final_time")
    )
    (diver,) = result.inputs["divers"].values()
    side, late = "below" if error > 0 else "above", f"{time:,.0f} s"
    place = (
        f"{abs(error):.2f} m {side} the target, at a depth of {diver['target_depth'] + error:.2f} m"
    )
    if fate == "unresolved":
        return "unknown", "There is no run: explorer.steps_per_delay does not suit this diver."
    if fate == "unsettled":
        return "not settled", (
            f"Even after {late} the run has not settled. The diver is then {place}, and moves by "
            f"{swing:.3f} m in the last part of the run."
        )
    if fate != "settled":
        how = f"reaches the surface at {late}"
        how = how if error < 0 else "sinks too deep for a full compensator to lift"
        when = " This happens after the chart ends." * (fate == "lost_later")
        return "lost", f"The diver is lost, and {how}.{when}"
    if not swing:
        if abs(error) >= OFF_TARGET:
            return "rest off target", f"The diver comes to rest {place}."
        return "hover", "The diver comes to rest at the target."
    steady = "a steady cycle" if result["period"][at] > 0 else "a swing that has no steady period"
    small = " From a small enough error they would come to rest." * (regime == "hover")
    return (
        "porpoising",
        f"The diver settles into {steady}.{'' if diver.get('dead_band') else small}",
    )


def _packed(depth: NDArray[np.float32]) -> dict[str, Any]:
    if not (depth := depth[np.isfinite(depth)]).size:
        return {"low": 0, "high": 0, "depths": ""}
    low, high = float(depth.min()), float(depth.max())
    levels = np.round((depth.astype(float) - low) / (high - low or 1) * LEVELS).astype("<u2")
    return {"low": low, "high": high, "depths": b64encode(levels.tobytes()).decode()}
