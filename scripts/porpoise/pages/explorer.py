"""The explorer's result as what its script draws, and what it says of each run."""

from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.netcdf import Result

LEVELS = 2**16 - 1  # of depth, between a run's shallowest and its deepest
AT_REST = 1e-3  # m: a swing under this is shown as none


def explorer_data(result: Result) -> dict[str, Any]:
    (own,) = result.inputs["divers"].values()
    delays, gains = result["delay"].tolist(), result["proportional_gain"].tolist()
    edge = np.column_stack([result["critical_delay"], result["edge_gain"]])
    return {
        "delays": delays,
        "gains": gains,
        "own": [delays.index(own["delay"]), gains.index(own["proportional_gain"])],
        "target": own["target_depth"],
        "horizon": float(result["time"][-1]),
        "interval": float(result["time"][1]),
        "edge": [[float(f"{x:.5g}") for x in point] for point in np.nan_to_num(edge)],
        "runs": [[_run(result, (i, j)) for j in range(len(gains))] for i in range(len(delays))],
    }


def _run(result: Result, at: tuple[int, int]) -> dict[str, Any]:
    regime, fate = (result.meaning(name, at) for name in ("regime", "fate"))
    swing, period, end = (result[name][at] for name in ("peak_to_peak", "period", "end_time"))
    story = {
        "settled": "The diver comes to rest." if swing < AT_REST else "The run has settled.",
        "unsettled": "The run has not settled yet, so these values are still changing.",
        "surfaced": f"The diver is lost, and reaches the surface at {end:.0f} s.",
        "sank": "The diver is lost, and sinks too deep for a full compensator to lift.",
        "lost_later": "The diver is lost, though only after this run has ended.",
        "unresolved": "There is no run: explorer.steps_per_delay does not suit this diver.",
    }[fate]
    lost = fate in ("surfaced", "sank", "lost_later")
    return {
        "regime": f"lost ({regime} for small errors)" if lost else regime,
        "period": f"{period:.1f} s" if period > 0 and swing >= AT_REST else "none",
        "swing": f"{swing:.3f} m" if swing >= 0 else "none",
        "story": story,
        "lost": lost,
    } | _packed(result["depth"][at])


def _packed(depth: NDArray[np.float32]) -> dict[str, Any]:
    if not (depth := depth[np.isfinite(depth)]).size:
        return {"low": 0, "high": 0, "depths": ""}
    low, high = float(depth.min()), float(depth.max())
    levels = np.round((depth.astype(float) - low) / (high - low or 1) * LEVELS).astype("<u2")
    return {"low": low, "high": high, "depths": b64encode(levels.tobytes()).decode()}
