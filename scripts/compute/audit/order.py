"""The order of convergence: with the authors' slope at the end of the history, and with ours."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.files.netcdf import Result
from porpoise.kernel.flow import Flow
from porpoise.model import Diver
from porpoise.nonlinear.integrator import Outcome, Run, simulate
from porpoise.pipeline.job import Job, if_applicable, run_compute

if TYPE_CHECKING:
    from porpoise.config.schema import OrderAudit

# In steps per delay: the runs whose errors are measured, and the run that stands for the exact one.
COARSE = (10, 20, 40, 80, 160)
FINE = 5120
CASES = ["published", "ours", "saturated", "smooth"]
# The starts that saturate, as shares of the way from where the compensator empties to where the
# diver is lost. They stay well clear of the second.
SATURATING_STARTS = np.linspace(0.02, 0.2, 32)


class History(NamedTuple):
    """The delay before t = 0, at each of its m + 1 nodes. A state is an error and a velocity."""

    states: list[Floats]
    slopes: list[Floats]  # of the states, at each node but the last


def compute(job: "Job[OrderAudit]", result: Result) -> None:
    diver = job.playing("baseline")
    horizon = job.settings["horizon"]
    start = job.settings["initial_error"]
    errors = np.full((len(CASES), len(COARSE)), np.nan)
    with if_applicable(result, job.name_of("baseline")):
        exact = ours(diver, horizon, FINE, start)
        records = [ours(diver, horizon, m, start).error for m in COARSE]
        errors[CASES.index("ours")] = gaps(records, exact.error)
        if diver.dead_band or diver.has_valves or clamped(diver, exact).any():
            result.note("A clamp, a valve or a dead band may lower the order in (a) too.")
        if diver.has_valves:
            raise NotApplicable("the authors' scheme has no valves")
        records = [authors(diver, horizon, constant_history(start, m)) for m in COARSE]
        errors[CASES.index("published")] = gaps(records, exact.error)
        errors[CASES.index("smooth")] = from_a_smooth_history(diver, horizon, start)
    with if_applicable(result, "Saturation"):
        errors[CASES.index("saturated")] = saturated(diver, horizon)

    errors[errors == 0] = np.nan  # a diver at rest has no error to fit
    result.axis("case", CASES, "1", "scheme and run")
    result.axis("steps_per_delay", COARSE, "1", "steps per delay m")
    result.add("error", "case steps_per_delay", errors, "m", "largest error in depth")
    result.add("order", "case", list(map(fitted_order, errors)), "1", "fitted order of convergence")


def fitted_order(errors: Floats) -> float:
    """The power of the step with which these errors of the COARSE runs fall."""
    if not np.isfinite(errors).all():
        return math.nan
    slope, _ = np.polyfit(np.log(COARSE), np.log(errors), 1)
    return -float(slope)


def ours(diver: Diver, horizon: float, m: int, start: float) -> Run:
    """A run by our scheme, with m steps per delay."""
    run = simulate(diver, horizon, steps_per_delay=m, initial_error=start)
    if run.outcome is not Outcome.COMPLETED:
        raise NotApplicable("the diver surfaces, so the runs cannot be compared")
    return run


def constant_history(start: float, m: int) -> History:
    return History([np.array([start, 0.0])] * (m + 1), [np.zeros(2)] * m)


def from_a_smooth_history(diver: Diver, horizon: float, start: float) -> list[float]:
    """The error of each COARSE step of the authors' scheme, if the history has no kink at its end.

    That history is the second delay of a FINE run, whose remainder stands for the exact run. The
    quadratic drag is left out: its corner at each turn adds an erratic error, which is as large as
    the rest from so gentle a start.
    """
    diver = replace(diver, drag_coefficient=0)
    exact = ours(diver, 2 * diver.delay + horizon, FINE, start)
    first_two_delays = np.column_stack([exact.error, exact.velocity])[: 2 * FINE + 1]
    flow = Flow(diver)
    records = []
    for m in COARSE:
        nodes = list(first_two_delays[:: FINE // m])
        slopes = [rates(flow, nodes[m + i], seen=nodes[i]) for i in range(m)]
        records.append(authors(diver, horizon, History(nodes[m:], slopes)))
    return gaps(records, exact.error[2 * FINE :])


def rates(flow: Flow, state: Floats, seen: Floats) -> Floats:
    """The velocity and the acceleration, if the diver acts on the state `seen`."""
    error, velocity = state
    return np.array([velocity, flow.acceleration(error, velocity, flow.gas(*seen))])


def authors(diver: Diver, horizon: float, history: History, one_sided: bool = True) -> Floats:
    """The depth errors of a run by the authors' scheme, in plain Python.

    It is RK4 with m steps per delay, as ours is. It differs in one value: as the slope at the end
    of the history it takes that from just after t = 0, where ours takes the constant history's
    zero. Without `one_sided`, this is our scheme.
    """
    flow = Flow(diver)
    states, slopes = list(history.states), list(history.slopes)
    m = len(slopes)
    h = diver.delay / m
    for i in range(math.ceil(horizon / h)):
        now = states[-1]
        early, late = states[i], states[i + 1]  # one delay before the two ends of this step
        k1 = rates(flow, now, early)
        slopes.append(k1)
        at_end_of_history = i == m - 1
        late_slope = np.zeros(2) if at_end_of_history and not one_sided else slopes[i + 1]
        middle = (early + late) / 2 + h / 8 * (slopes[i] - late_slope)
        k2 = rates(flow, now + h / 2 * k1, middle)
        k3 = rates(flow, now + h / 2 * k2, middle)
        k4 = rates(flow, now + h * k3, late)
        states.append(now + h / 6 * (k1 + 2 * (k2 + k3) + k4))
    return np.array(states)[m:, 0]


def saturated(diver: Diver, horizon: float) -> Floats:
    """The error of each COARSE step, for runs in which the compensator empties.

    The error of one such run depends on where the corner falls between two steps, and so is
    erratic. This is the root mean square over many starts.
    """
    escape, _ = diver.escape_errors
    noticed_error = min(escape + diver.dead_band, 0)
    if diver.neutral_gas + diver.proportional_gain * noticed_error >= 0:
        raise NotApplicable("the diver never empties the compensator and yet recovers")
    empties_at = -diver.neutral_gas / diver.proportional_gain - diver.dead_band
    errors = []
    for start in empties_at + (escape - empties_at) * SATURATING_STARTS:
        exact = ours(diver, horizon, FINE, start)
        if clamped(diver, exact).all():
            raise NotApplicable("the compensator stays empty, so the runs have no corner")
        errors.append(gaps([ours(diver, horizon, m, start).error for m in COARSE], exact.error))
    return np.asarray(np.sqrt(np.mean(np.square(errors), axis=0)))


def clamped(diver: Diver, run: Run) -> NDArray[np.bool_]:
    """Whether the diver wants the compensator empty or full, at each step of the coarsest run."""
    nodes = run.sampled(diver.delay / COARSE[0])
    gas = Flow(diver).gas(nodes.error, nodes.velocity)
    return np.isin(gas, [diver.suit_gas, diver.suit_gas + diver.compensator_capacity])


def gaps(records: list[Floats], exact: Floats) -> list[float]:
    """Each COARSE record's largest distance from the FINE one, at the times that all share."""
    exact_at_shared = exact[:: FINE // COARSE[0]]
    distances = []
    for m, record in zip(COARSE, records, strict=True):
        at_shared = record[:: m // COARSE[0]][: exact_at_shared.size]
        distances.append(np.abs(at_shared - exact_at_shared).max())
    return distances


if __name__ == "__main__":
    run_compute(compute, snakemake)
