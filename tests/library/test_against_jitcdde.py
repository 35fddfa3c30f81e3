"""Trajectories against jitcdde."""

from dataclasses import replace

import numpy as np
import pytest

from porpoise import simulate
from rivals import jitcdde_solver

pytestmark = pytest.mark.slow


def reference(diver, times, error, velocity, breath):
    solver = jitcdde_solver(diver, breath)
    solver.constant_past([diver.target_depth + error, velocity])
    solver.generate_lambdas(simplify=False)  # so that the tests need no C compiler
    solver.set_integration_parameters(atol=1e-9, rtol=0, first_step=1e-4, max_step=0.1)
    solver.adjust_diff(1e-8)
    return np.array([solver.integrate(time) for time in times]).T


@pytest.mark.filterwarnings("ignore:divide by zero:RuntimeWarning:chspy")  # on the flat history
@pytest.mark.parametrize(
    ("name", "error", "velocity", "breath", "saturates"),
    [
        ("D1", 1.5, 0.0, (0, 0), set()),
        ("D2", -1.0, 0.3, (0, 0), set()),
        ("D1", 0.0, 0.0, (0.8e-3, 0.05), set()),
        ("D4", 4.0, 0.0, (0, 0), {"empty", "full"}),
        ("D1", -9.0, -0.2, (0, 0), {"empty"}),
    ],
)
def test_trajectory(divers, name, error, velocity, breath, saturates):
    diver = divers[name]
    run = simulate(
        diver,
        40,
        steps_per_delay=400,
        initial_error=error,
        initial_velocity=velocity,
        breathing_volume=breath[0],
        breathing_frequency=breath[1],
    ).sampled(0.5)
    command = (
        diver.neutral_gas
        + diver.proportional_gain * run.error
        + diver.derivative_gain * run.velocity
    )
    reached = {"empty": command.min() < 0, "full": command.max() > diver.compensator_capacity}
    assert {limit for limit in reached if reached[limit]} == saturates

    depth, speed = reference(diver, run.time[1:], error, velocity, breath)
    tolerance = 1e-6 if saturates else 1e-7  # the clamp's corners fall between nodes
    assert run.depth[1:] == pytest.approx(depth, abs=tolerance)
    assert run.velocity[1:] == pytest.approx(speed, abs=tolerance)


@pytest.mark.filterwarnings("ignore:divide by zero:RuntimeWarning:chspy")
@pytest.mark.parametrize(
    "keys",
    [
        {"dead_band": 0.3},
        {"polytropic_index": 1.4},
        {"polytropic_index": 1.4, "polytropic_reference": "target"},
    ],
    ids=str,
)
def test_extension(divers, keys):
    diver = replace(divers["D1"], **keys)
    run = simulate(diver, 40, steps_per_delay=400, initial_error=1.5).sampled(0.5)
    assert run.depth[1:] == pytest.approx(
        reference(diver, run.time[1:], 1.5, 0, (0, 0))[0], abs=1e-7
    )
