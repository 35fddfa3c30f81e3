"""One whole run of the nonlinear model.

The method is fourth-order Runge-Kutta, with a step of delay / steps_per_delay, and the history is
constant at the initial state. The functions here check their arguments and wrap the result. The
stepping is in `kernel.motion`.
"""

import math
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError, require
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases, blow_up
from porpoise.kernel.flow import Flow
from porpoise.kernel.solver_interface import ControlLaw, Solver
from porpoise.model import Diver, Plant
from porpoise.nonlinear.solvers import solver_of
from porpoise.validation.arguments import as_duration, as_number


class Outcome(IntEnum):
    """How a run ended.

    Attributes
    ----------
    COMPLETED
        The run lasted to its horizon. The diver may still be lost later.
    SURFACED
        The diver rose to ``min_depth``.
    SANK
        The diver sank past ``max_depth``.
    """

    COMPLETED = motion.COMPLETED
    SURFACED = motion.SURFACED
    SANK = motion.SANK


@dataclass(frozen=True, eq=False)
class Run:
    """Every step of one run, as `simulate` and `drift` return it.

    Attributes
    ----------
    step : float
        The time between values, in s.
    target_depth : float
        The depth that the diver tries to keep, in m.
    error : ndarray
        The depth minus the target depth, in m.
    velocity : ndarray
        The velocity, in m/s. Positive is downward.
    outcome : Outcome
        How the run ended.
    time, depth : ndarray
        The time in s from 0, and the depth in m.
    """

    step: float
    target_depth: float
    error: Floats
    velocity: Floats
    outcome: Outcome

    @property
    def time(self) -> Floats:
        return self.step * np.arange(self.error.size, dtype=float)

    @property
    def depth(self) -> Floats:
        return self.target_depth + self.error

    def sampled(self, interval: float) -> "Run":
        """Return the run with only one value in each interval.

        Parameters
        ----------
        interval : float
            The time between samples, in s. It is rounded to whole steps.

        Returns
        -------
        Run
            The thinned run.
        """
        every = stride(self.step, as_duration("interval", interval))
        return Run(
            step=every * self.step,
            target_depth=self.target_depth,
            error=self.error[::every],
            velocity=self.velocity[::every],
            outcome=self.outcome,
        )


def stride(step: float, interval: float) -> int:
    """The number of steps between samples that are about `interval` seconds apart."""
    return max(1, round(interval / step))


def simulate(
    diver: Diver,
    horizon: float,
    *,
    steps_per_delay: int = 100,
    initial_error: float = 0.0,
    initial_velocity: float = 0.0,
    breathing_volume: float = 0.0,
    breathing_frequency: float = 0.0,
    noise: float = 0.0,
    seed: int | None = None,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
    law: ControlLaw | None = None,
) -> Run:
    """Run the nonlinear model for one diver.

    Before time 0 the diver is taken to have had the initial error and velocity all along.

    Parameters
    ----------
    diver : Diver
        The diver.
    horizon : float
        The length of the run, in s. It is rounded up to whole steps.
    steps_per_delay : int, default 100
        The step is the delay divided by this. Double it to judge the accuracy.
    initial_error : float, default 0
        The depth minus the target depth at the start, in m. Positive is too deep.
    initial_velocity : float, default 0
        The velocity at the start, in m/s. Positive is downward.
    breathing_volume : float, default 0
        The amplitude of a sine that is added to the gas, in m3 at surface pressure.
    breathing_frequency : float, default 0
        That sine's frequency, in Hz.
    noise : float, default 0
        The standard deviation, in m, of a random kick to the depth after every step. Its intensity
        therefore depends on the step.
    seed : int, optional
        The seed of those kicks and of a law's noise. By default each call draws a new one.
    min_depth, max_depth : float, default 0 and infinity
        A run ends when the depth, in m, leaves this range.
    law : Law, optional
        A control law to use in place of the paper's, as the decorator `law` makes it.

    Returns
    -------
    Run
        The error and the velocity at every step, and how the run ended.

    Raises
    ------
    InputError
        If an argument is out of range, the diver cannot be neutral, or the law has a fault.
    ResolutionError
        If the step is so long that a run blows up.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D4"]
    >>> run = porpoise.simulate(diver, 600, initial_error=1)
    >>> print(run.outcome.name, f"{porpoise.period(run.time, run.depth):.1f} s")
    COMPLETED 19.8 s
    """
    noise = as_number("noise", noise)
    require(noise >= 0, "noise", noise, "0 or more")
    case = Cases(
        diver,
        horizon,
        steps_per_delay,
        min_depth,
        max_depth,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        breathing_volume=breathing_volume,
        breathing_frequency=breathing_frequency,
    )
    # `Cases` also takes arrays, and makes a run of each element.
    require(case.size == 1, "the number of starts", case.size, "1; simulate_ensemble takes more")
    solver = solver_of(law)
    kicks = np.empty(0)
    if noise:
        steps = int(case.values["steps"])
        kicks = noise * _generator(seed).standard_normal(steps)
    return run_case(diver, case, solver, kicks, seed)


def _generator(seed: int | None) -> np.random.Generator:
    """NumPy's generator for any seed that it takes, or else an error that names the argument.

    `as_whole` would be too strict here, since users may also pass a list or a generator.
    """
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed is {seed!r}; it must be a whole number, 0 or more") from None


def run_case(diver: Diver, case: Cases, solver: Solver, kicks: Floats, seed: int | None) -> Run:
    """Make the one run of `case`. Unless empty, `kicks` has a change of depth for each step."""
    step = float(case.values["step"])
    outcome, record = solver.record(diver, case, kicks, seed)
    if outcome == motion.UNSTABLE:
        raise blow_up(step, solver.step_advice)
    error, velocity = record.T
    return Run(step, diver.target_depth, error, velocity, Outcome(outcome))


def drift(
    plant: Plant,
    horizon: float,
    *,
    step: float = 0.01,
    initial_error: float = 0.0,
    initial_velocity: float = 0.0,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
) -> Run:
    """Run the open loop, in which the gas stays at its neutral load.

    Parameters
    ----------
    plant : Plant
        The diver's body and gear. A `Diver` will do.
    horizon : float
        The length of the run, in s. It is rounded up to whole steps.
    step : float, default 0.01
        The step, in s.
    initial_error : float, default 0
        The depth minus the target depth at the start, in m. Positive is too deep.
    initial_velocity : float, default 0
        The velocity at the start, in m/s. Positive is downward.
    min_depth, max_depth : float, default 0 and infinity
        A run ends when the depth, in m, leaves this range.

    Returns
    -------
    Run
        The error and the velocity at every step, and how the run ended.

    Raises
    ------
    InputError
        If an argument is out of range, or the suit alone lifts the diver at the target depth.
    ResolutionError
        If the step is so long that a run blows up.
    """
    return simulate(
        _passive(plant, delay=as_duration("step", step)),
        horizon,
        steps_per_delay=1,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        min_depth=min_depth,
        max_depth=max_depth,
    )


def open_loop_acceleration(plant: Plant, error: Floats, velocity: Floats) -> Floats:
    """The open loop's acceleration at these states, in m/s2."""
    flow = Flow(_passive(plant, delay=1.0))  # any delay will do
    all_gas = flow.gas(seen_error=0.0, seen_velocity=0.0)  # the suit's, and the neutral load
    return np.asarray(flow.acceleration(error, velocity, all_gas))


def _passive(plant: Plant, delay: float) -> Diver:
    """A diver with no gains, for whom the delay only sets the step."""
    return Diver(
        **{field.name: getattr(plant, field.name) for field in fields(Plant)},
        delay=delay,
        proportional_gain=0.0,
        derivative_gain=0.0,
        compensator_capacity=plant.suit_gas + plant.neutral_gas,  # any that holds the neutral load
    )
