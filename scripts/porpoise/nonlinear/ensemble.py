"""Many runs of the nonlinear model, of which only a summary is kept."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.block import LANES, SUMMARY
from porpoise.kernel.cases import Cases, aligned_zeros, blow_up
from porpoise.model import Diver
from porpoise.progress import tracked
from porpoise.validation.arguments import as_whole

# A batch is what one thread takes at a time: long beside the cost of setting it up, and short
# enough to share out evenly, to show progress and to heed Ctrl-C.
BATCH_STEPS = 5_000_000  # of all its runs together
MAX_BATCH_BLOCKS = 128  # which bounds the memory that a batch of short runs takes


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The summary of many runs, as `simulate_ensemble` returns it.

    Each attribute has one value for each run, in the shape to which the arguments broadcast.

    Attributes
    ----------
    outcome : ndarray of int
        How the run ended, as a value of `Outcome`.
    end_time : ndarray
        When it ended, in s.
    final_error : ndarray
        The depth error then, in m.
    peak_to_peak : ndarray
        The range of depth after the transient, in m. It is NaN for a run that ended early, and is
        not final unless the run has settled.
    max_ascent_rate : ndarray
        The fastest ascent of the whole run, in m/s.
    """

    outcome: NDArray[np.int64]
    end_time: Floats
    final_error: Floats
    peak_to_peak: Floats
    max_ascent_rate: Floats = field(default_factory=lambda: np.array(np.nan))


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
    """Make many runs without noise, and keep only a summary of each.

    The divers and the array arguments broadcast together.

    Parameters
    ----------
    divers : Diver or sequence of Diver
        The divers.
    horizon : float
        The length of the run, in s. It is rounded up to whole steps.
    steps_per_delay : int, default 100
        The step is the delay divided by this. Double it to judge the accuracy.
    initial_error : array_like, default 0
        The depth minus the target depth at the start, in m. Positive is too deep.
    initial_velocity : array_like, default 0
        The velocity at the start, in m/s. Positive is downward.
    breathing_volume : array_like, default 0
        The amplitude of a sine that is added to the gas, in m3 at surface pressure.
    breathing_frequency : array_like, default 0
        That sine's frequency, in Hz.
    min_depth, max_depth : float, default 0 and infinity
        A run ends when the depth, in m, leaves this range.
    transient : float, default 0.5
        The share of each run that ``peak_to_peak`` leaves out.
    within_horizon : bool, default False
        Whether to round the number of steps down instead.
    threads : int, optional
        By default NUMBA_NUM_THREADS, or else the number of cores. No result depends on it.

    Returns
    -------
    Ensemble
        The summary of each run.

    Raises
    ------
    InputError
        If an argument is out of range, or the diver cannot be neutral at the target depth.
    ResolutionError
        If the step is so long that a run blows up.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> runs = porpoise.simulate_ensemble(diver, 300, initial_error=[-12, -9, 5])
    >>> [porpoise.Outcome(value).name for value in runs.outcome]
    ['SURFACED', 'COMPLETED', 'COMPLETED']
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
    # An ensemble has no use for this field, and it would take memory for every run.
    wanted = [name for name in SUMMARY if name != "swing_change"]
    summary = summarize(cases, threads, wanted)
    require_no_blow_up(cases, summary["outcome"])
    return Ensemble(
        outcome=summary["outcome"].astype(np.int64),
        end_time=summary["last_node"] * cases.values["step"],
        final_error=summary["final_error"],
        peak_to_peak=summary["peak_to_peak"],
        max_ascent_rate=summary["max_ascent_rate"],
    )


def require_no_blow_up(cases: Cases, outcome: Floats) -> None:
    """Raise a ResolutionError, which names the step, if any of these runs has blown up."""
    blown_up = outcome == motion.UNSTABLE
    if blown_up.any():
        raise blow_up(np.broadcast_to(cases.values["step"], cases.shape)[blown_up].min())


def summarize(cases: Cases, threads: int, names: Sequence[str] = SUMMARY) -> dict[str, Floats]:
    """Run the cases in batches, and return these fields of `block.Summary` in the cases' shape.

    A run that blows up raises no error here. Its outcome is `motion.UNSTABLE`.
    """
    summary = {name: np.empty(cases.size) for name in names}
    most_steps = int(np.max(cases.values["steps"], initial=1))
    blocks_per_batch = min(math.ceil(BATCH_STEPS / (LANES * most_steps)), MAX_BATCH_BLOCKS)
    batch_size = LANES * blocks_per_batch
    ring_rows = min(cases.steps_per_delay, most_steps) + 1
    no_kicks = np.empty(0)

    def run_batch(start: int) -> None:
        runs = min(batch_size, cases.size - start)
        blocks = cases.blocks(start, start + runs)
        ring = aligned_zeros((ring_rows, motion.VALUES_PER_NODE, min(runs, LANES)))
        motion.integrate(blocks, runs, cases.uses, cases.steps_per_delay, ring, no_kicks)
        for name, values in summary.items():
            values[start : start + runs] = blocks[name].ravel()[:runs]

    starts = range(0, cases.size, batch_size)
    pool = ThreadPoolExecutor(threads)
    try:
        for _ in tracked(pool.map(run_batch, starts), f"{cases.size:,} runs", len(starts)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)  # after Ctrl-C, do not wait for the other batches
    return {name: values.reshape(cases.shape) for name, values in summary.items()}
