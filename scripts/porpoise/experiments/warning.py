"""The early warnings of onset: the recovery from a kick, the autocorrelation, and their trends."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import kendalltau

from porpoise.arrays import Floats
from porpoise.diagnostics.recovery import recovery_rate
from porpoise.diagnostics.summaries import after_transient, autocorrelation
from porpoise.errors import NotApplicable
from porpoise.experiments.steady import steady_run
from porpoise.model import Diver
from porpoise.nonlinear.integrator import simulate
from porpoise.pipeline.job import Job, run_for

if TYPE_CHECKING:
    from porpoise.config.schema import Recovery, RunKeys

SMALL_KICK = 1e-4  # m, which is too small for the quadratic drag or a valve to matter
LEAST_DELAYS = 30  # in the run after a small kick
MODES = 4  # at most, in the fit of that run: enough for two oscillations that die away together
ABOVE_ROUNDING = 1e-7  # of the top speed: what is slower than this is not fitted
WEAKEST_MODE = 1e-4  # of the strongest: a weaker one could come from the quadratic drag
FITTED_WINDOWS = 1000  # about so many, since more add only time


def fitted_rate(job: Job[Any], diver: Diver, settings: "Recovery", kick: float) -> float:
    """Start the diver `kick` metres from rest, and fit the rate, in 1/s, at which that dies away.

    With a dead band the diver rests beside the target, so the kick and the decay are measured from
    there. Raises NotApplicable if no rate can be fitted.
    """
    start = run_for(diver, settings["run"])
    start["initial_error"] = diver.rest_error + kick
    run = steady_run(job, diver, start)

    # The kick may carry the diver across the band, to the other state of rest.
    shallow_rest, deep_rest = diver.rest_errors
    rest = deep_rest if run.error[-1] > 0 else shallow_rest
    second_half = run.error[run.error.size // 2 :]
    if diver.dead_band and not (second_half * rest > 0).all():
        raise NotApplicable("the diver does not settle on one side of the dead band")
    error = run.error - rest
    rate = recovery_rate(run.time, error, floor=settings["floor"], transient=settings["transient"])
    if math.isnan(rate):
        raise NotApplicable(
            "the diver settles with too few swings of a regular size to fit their decay"
        )
    return rate


def rate_after_small_kick(diver: Diver, keys: "RunKeys") -> float:
    """The rate, in 1/s, of the slowest decay in a run from SMALL_KICK beside the state of rest.

    Each window of the velocity is fitted as a linear map of the window half a delay earlier, and
    the map's largest eigenvalue gives the rate. Unlike a line through the peaks, that needs no
    swings. Raises NotApplicable if the run has too few steps.
    """
    run = simulate(
        diver,
        max(keys["horizon"], LEAST_DELAYS * diver.delay),
        steps_per_delay=keys["steps_per_delay"],
        initial_error=diver.rest_error + SMALL_KICK,
    )
    speed = np.abs(run.velocity)
    last_moving = np.flatnonzero(speed >= ABOVE_ROUNDING * speed.max())[-1]
    velocity = after_transient(run.velocity[:last_moving], 1 / 3)
    lag = math.ceil(keys["steps_per_delay"] / 2)
    if velocity.size <= (MODES + 1) * lag or not velocity.any():
        raise NotApplicable("a small kick leaves too short a record to fit its decay")

    windows = sliding_window_view(velocity, MODES * lag + 1)[:, ::lag]
    windows = windows[:: math.ceil(len(windows) / FITTED_WINDOWS)]
    windows = windows / np.linalg.norm(windows, axis=1, keepdims=True)  # so that late ones count
    advance, *_ = np.linalg.lstsq(windows[:, :-1], windows[:, 1:], rcond=WEAKEST_MODE)
    slowest = np.abs(np.linalg.eigvals(advance)).max()
    return -math.log(slowest) / (lag * run.step)


def autocorrelation_at(record: Floats, lag: float) -> float:
    """The autocorrelation at a lag, in steps, that may lie between two whole numbers."""
    whole_lags = [math.floor(lag), math.floor(lag) + 1]
    values = [autocorrelation(record[::whole]) if whole else 1.0 for whole in whole_lags]
    return float(np.interp(lag, whole_lags, values))


SIGNIFICANCE = 0.05  # a trend with a larger p-value may well be chance


def kendall(along: Floats, values: Floats) -> tuple[float, float]:
    """Kendall's correlation of the values that exist, and its p-value. NaN if none differ."""
    exists = np.isfinite(values)
    if np.unique(values[exists]).size < 2:
        return math.nan, math.nan
    # SciPy's p-value is the exact one for up to 33 values without ties.
    found = kendalltau(along[exists], values[exists])
    return float(found.statistic), float(found.pvalue)
