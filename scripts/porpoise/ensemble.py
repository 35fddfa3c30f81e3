"""Many runs of the nonlinear model, of which only a summary is kept."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.calls.arguments import as_whole
from porpoise.calls.progress import tracked
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases, aligned_zeros, blow_up
from porpoise.kernel.motion import LANES, Floats
from porpoise.model import Diver

# A batch is what one thread takes at a time: long beside the cost of setting it up, and short
# enough to share out evenly, to show progress and to heed Ctrl-C.
BATCH_STEPS = 5_000_000
MAX_BATCH_BLOCKS = 128


@dataclass(frozen=True, eq=False)
class Ensemble:
    """One value per run, in the shape to which the arguments broadcast."""

    outcome: NDArray[np.int64]  # Outcome values
    end_time: Floats  # s
    final_error: Floats  # m
    peak_to_peak: Floats  # m, after the transient; NaN for a run that ended early
    max_ascent_rate: Floats = field(default_factory=lambda: np.array(np.nan))  # m/s, at any node


def simulate_ensemble(
    divers: Diver | Sequence[Diver],
    horizon: float,
    *,
    steps_per_delay: int = 100,
    initial_error: ArrayLike = 0.0,
    initial_velocity: ArrayLike = 0.0,
    breathing_volume: ArrayLike = 0.0,
    breathing_frequency: ArrayLike = 0.0,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
    transient: float = 0.5,
    within_horizon: bool = False,
    threads: int | None = None,
) -> Ensemble:
    """Many noise-free runs of `simulate`, of which only a summary is kept.

    The divers and the array arguments broadcast together. `transient` is the share of each
    record that `peak_to_peak` skips. `within_horizon` rounds the number of steps down. `threads`
    changes no result; by default it is NUMBA_NUM_THREADS, or else the number of cores.
    """
    if threads is None:
        threads = int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
    threads = as_whole("threads", threads, 1)
    cases = Cases(
        divers,
        horizon,
        steps_per_delay,
        min_depth,
        max_depth,
        transient=transient,
        within_horizon=within_horizon,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        breathing_volume=breathing_volume,
        breathing_frequency=breathing_frequency,
    )
    summary = summarize(cases, threads, [name for name in motion.SUMMARY if name != "unrest"])
    outcome, step = summary["outcome"].astype(np.int64), cases.values["step"]
    if (failed := outcome == motion.UNSTABLE).any():
        raise blow_up(np.broadcast_to(step, cases.shape)[failed].min())
    end_time = summary["last_node"] * step
    return Ensemble(
        outcome,
        end_time,
        summary["final_error"],
        summary["peak_to_peak"],
        summary["max_ascent_rate"],
    )


def summarize(
    cases: Cases, threads: int, names: Sequence[str] = motion.SUMMARY
) -> dict[str, Floats]:
    """These fields of `motion.SUMMARY`. A blow-up is one more outcome here."""
    summary = {name: np.empty(cases.size) for name in names}
    m, longest = cases.steps_per_delay, int(np.max(cases.values["steps"], initial=1))
    size = LANES * min(math.ceil(BATCH_STEPS / (LANES * longest)), MAX_BATCH_BLOCKS)

    def run(start: int) -> None:
        runs = min(size, cases.size - start)
        blocks = cases.blocks(start, start + runs)
        ring = aligned_zeros((min(m, longest) + 1, 3, min(runs, LANES)))
        motion.integrate(blocks, runs, cases.uses, m, ring, np.empty(0))
        for name, values in summary.items():
            values[start : start + runs] = blocks[name].ravel()[:runs]

    starts = range(0, cases.size, size)
    pool = ThreadPoolExecutor(threads)
    try:
        for _ in tracked(pool.map(run, starts), f"{cases.size:,} runs", len(starts)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)
    return {name: values.reshape(cases.shape) for name, values in summary.items()}
