from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from porpoise import InputError, escape_boundary, simulate
from strategies import admissible_divers


def test_the_edge_of_the_wetsuit(divers):
    for name in "D1", "D3", "D4":  # whatever their gains
        edge = escape_boundary(divers[name], [0, -0.7], "shallow")
        assert edge == pytest.approx([-9.878076, -8.70096], abs=5e-6)


@pytest.mark.parametrize("index", [1.0, 1.4])
@pytest.mark.parametrize("side", ["shallow", "deep"])
def test_the_tangent_at_the_saddle_is_that_of_the_curve(divers, side, index):
    diver = replace(divers["D1"], polytropic_index=index)
    by_eigenvalue, by_integration = 5e-8, 1e-4  # m/s
    saddle, near, far = escape_boundary(diver, [0, by_eigenvalue, by_integration], side)
    slope = (far - saddle) / by_integration
    assert (near - saddle) / by_eigenvalue == pytest.approx(slope, rel=1e-3)


@pytest.mark.slow
@settings(max_examples=20)
@given(admissible_divers())
def test_runs_on_either_side_of_the_edge_part_at_the_saddle(diver):
    velocities = [-0.9, -0.2, 0.0, 0.5]
    for side, saddle in zip(("shallow", "deep"), diver.escape_errors, strict=True):
        for velocity, edge in zip(
            velocities, escape_boundary(diver, velocities, side), strict=True
        ):
            for way in (-1, 1) if np.isfinite(edge) else ():
                start = {"initial_error": edge + way * 1e-4, "initial_velocity": velocity}
                offset = simulate(diver, 1500, steps_per_delay=200, **start).error - saddle
                nearest = np.abs(offset).argmin()
                later = offset[nearest:][np.abs(offset[nearest:]) > 0.05]
                assert abs(offset[nearest]) < 0.02
                assert np.sign(later[0] if later.size else offset[-1]) == way


def test_where_the_manifold_is_no_edge_it_is_left_out(divers):
    diver = divers["D1"]
    assert np.isnan(escape_boundary(replace(diver, suit_gas=0.003), 0, "shallow"))  # in the air
    assert np.isnan(escape_boundary(replace(diver, proportional_gain=2e-4), 0, "deep"))
    keen = escape_boundary(replace(diver, derivative_gain=0.05), [-1, 0.1, 1], "shallow")
    assert np.isnan(keen).tolist() == [False, False, True]  # sinking fast, the diver adds gas


@pytest.mark.parametrize(("velocity", "side"), [(np.nan, "deep"), (0, "up")])
def test_a_bad_argument_is_named(divers, velocity, side):
    with pytest.raises(InputError, match=r"(velocities|side) is"):
        escape_boundary(divers["D1"], velocity, side)
