"""The order of convergence: with the authors' slope at the end of the history, and with ours."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.integrator import Outcome, Run, simulate
from porpoise.kernel.flow import Flow
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import OrderAudit

COARSE, FINE = (10, 20, 40, 80, 160), 5120  # steps per delay
CASES = ["published", "ours", "saturated"]


def compute(job: "Job[OrderAudit]", result: Result) -> None:
    diver, horizon = job.playing("baseline"), job.settings["horizon"]
    start, errors = job.settings["initial_error"], np.full((len(CASES), len(COARSE)), np.nan)
    with if_applicable(result, job.name_of("baseline")):
        exact = ours(diver, horizon, FINE, start)
        errors[1] = gaps([ours(diver, horizon, m, start).error for m in COARSE], exact.error)
        if diver.dead_band or diver.has_valves or clamped(diver, exact).any():
            result.note("A clamp, a valve or a dead band may lower the order in (a) too.")
        if diver.has_valves:
            raise NotApplicable("the authors' scheme has no valves")
        errors[0] = gaps([authors(diver, horizon, m, start) for m in COARSE], exact.error)
    with if_applicable(result, "Saturation"):
        errors[2] = saturated(diver, horizon)

    errors[errors == 0] = np.nan  # a diver at rest
    orders = [
        -np.polyfit(np.log(COARSE), np.log(row), 1)[0] if np.isfinite(row).all() else np.nan
        for row in errors
    ]
    result.axis("case", CASES, "1", "scheme and run")
    result.axis("steps_per_delay", COARSE, "1", "steps per delay m")
    result.add("error", "case steps_per_delay", errors, "m", "largest error in depth")
    result.add("order", "case", orders, "1", "fitted order of convergence")


def ours(diver: Diver, horizon: float, m: int, start: float) -> Run:
    run = simulate(diver, horizon, steps_per_delay=m, initial_error=start)
    if run.outcome is not Outcome.COMPLETED:
        raise NotApplicable("the diver surfaces, so the runs cannot be compared")
    return run


def authors(diver: Diver, horizon: float, m: int, start: float, one_sided: bool = True) -> Floats:
    """The error record by the authors' rule. Without `one_sided`, this is our scheme."""
    flow, h = Flow(diver), diver.delay / m

    def rates(state: Floats, seen: Floats) -> Floats:
        error, velocity = state
        return np.array([velocity, flow.acceleration(error, velocity, flow.gas(*seen))])

    states, slopes = [np.array([start, 0.0])] * (m + 1), [np.zeros(2)] * m
    for i in range(math.ceil(horizon / h)):
        now, early, late = states[-1], states[i], states[i + 1]
        slopes.append(k1 := rates(now, early))
        # At the end of the history, they take the slope from just after t = 0.
        late_slope = slopes[i + 1] if one_sided or i != m - 1 else np.zeros(2)
        mid = (early + late) / 2 + h / 8 * (slopes[i] - late_slope)
        k2 = rates(now + h / 2 * k1, mid)
        k3 = rates(now + h / 2 * k2, mid)
        states.append(now + h / 6 * (k1 + 2 * (k2 + k3) + rates(now + h * k3, late)))
    return np.array(states)[m:, 0]


def saturated(diver: Diver, horizon: float) -> Floats:
    """The rms error over starts that saturate, since that of a single such run is erratic."""
    escape = diver.escape_errors[0]
    if diver.neutral_gas + diver.proportional_gain * min(escape + diver.dead_band, 0) >= 0:
        raise NotApplicable("the diver never empties the compensator and yet recovers")
    empty = -diver.neutral_gas / diver.proportional_gain - diver.dead_band
    errors = []
    for start in empty + (escape - empty) * np.linspace(0.02, 0.2, 32):
        exact = ours(diver, horizon, FINE, start)
        if clamped(diver, exact).all():
            raise NotApplicable("the compensator stays empty, so the runs have no corner")
        errors.append(gaps([ours(diver, horizon, m, start).error for m in COARSE], exact.error))
    return np.asarray(np.sqrt(np.mean(np.square(errors), axis=0)))


def clamped(diver: Diver, run: Run) -> NDArray[np.bool_]:
    nodes = run.sampled(diver.delay / COARSE[0])
    gas = Flow(diver).gas(nodes.error, nodes.velocity)
    return np.isin(gas, [diver.suit_gas, diver.suit_gas + diver.compensator_capacity])


def gaps(records: list[Floats], exact: Floats) -> list[float]:
    """Each coarse record's largest distance from the fine one, at the nodes that all share."""
    shared = exact[:: FINE // COARSE[0]]
    return [
        np.abs(record[:: m // COARSE[0]][: shared.size] - shared).max()
        for m, record in zip(COARSE, records, strict=True)
    ]


if __name__ == "__main__":
    run_compute(compute, snakemake)
