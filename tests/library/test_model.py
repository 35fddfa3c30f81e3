import math
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest
from hypothesis import given

import porpoise
from porpoise import InputError
from porpoise.nonlinear.integrator import open_loop_acceleration
from strategies import admissible_divers


def net_weight(diver, depth, compensator_gas):
    """The paper's force balance at rest, in its own terms."""
    rho_g = 1025 * 9.81
    surface = 101325
    gas = diver.suit_gas + compensator_gas
    return diver.weight_excess - rho_g * gas * surface / (surface + rho_g * depth)


@given(admissible_divers())
def test_neutral_gas_stiffness_and_authority_follow_from_the_force_balance(diver):
    z = diver.target_depth
    q = diver.neutral_gas
    assert net_weight(diver, z, q) == pytest.approx(0, abs=1e-12)
    by_depth = (net_weight(diver, z + 1e-4, q) - net_weight(diver, z - 1e-4, q)) / 2e-4
    by_gas = (net_weight(diver, z, q + 1e-4) - net_weight(diver, z, q - 1e-4)) / 2e-4
    assert diver.stiffness == pytest.approx(by_depth, rel=1e-8)
    assert diver.authority == pytest.approx(-by_gas, rel=1e-8)


@given(admissible_divers())
def test_saddle_is_the_spectrum_of_the_open_loop_jacobian(diver):
    nudge = 1e-7 * np.eye(2)
    row = (open_loop_acceleration(diver, *nudge) - open_loop_acceleration(diver, *-nudge)) / 2e-7
    eigenvalues = sorted(np.linalg.eigvals([[0, 1], row]), reverse=True)
    assert diver.saddle == pytest.approx(eigenvalues, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "expected"), [("D1", (-9.878076, 40.784424)), ("D2", (-19.811826, 30.850674))]
)
def test_escape_errors_are_neutral_with_the_compensator_empty_and_full(divers, name, expected):
    diver = divers[name]
    assert diver.escape_errors == pytest.approx(expected, abs=5e-7)
    for error, gas in zip(diver.escape_errors, (0, diver.compensator_capacity), strict=True):
        assert net_weight(diver, diver.target_depth + error, gas) == pytest.approx(0, abs=1e-12)


def test_the_surface_caps_the_shallow_escape(divers):
    assert replace(divers["D1"], suit_gas=0.001).escape_errors[0] == -15


@pytest.mark.parametrize("value", [0, -1.0, math.nan, math.inf, "2", None])
def test_an_unphysical_parameter_is_named(divers, value):
    with pytest.raises(InputError, match=f"delay is {value!r}"):
        replace(divers["D1"], delay=value)


def test_a_valve_rate_is_not_said_to_be_finite(divers):
    assert not replace(divers["D1"], vent_rate=math.inf).has_valves
    with pytest.raises(InputError, match="vent_rate is 0; it must be above 0"):
        replace(divers["D1"], vent_rate=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"suit_gas": 0.012}, r"8\.49 N too light.* 2\.1 L of gas too much"),
        ({"compensator_capacity": 0.002}, r"7\.68 N too heavy.* 1\.9 L of gas too little"),
    ],
)
def test_a_diver_who_cannot_be_neutral_is_told_which_way_and_how_far(divers, change, message):
    with pytest.raises(InputError, match=message):
        replace(divers["D1"], **change).require_neutral()


AT_REST = {
    "critical_delay": porpoise.critical_delay,
    "frequency_response": lambda diver: porpoise.frequency_response(diver, [0.1]),
    "periodic_orbits": lambda diver: list(porpoise.periodic_orbits(diver, [9.0])),
    "escape_margins": porpoise.escape_margins,
    "escape_boundary": lambda diver: porpoise.escape_boundary(diver, 0.0, "deep"),
    **{name: attrgetter(name) for name in ("groups", "escape_errors", "rest_errors", "saddle")},
}


@pytest.mark.parametrize("answer", AT_REST)
@pytest.mark.parametrize(("depth", "fault"), [(5, "too light"), (90, "too heavy")])
def test_no_answer_assumes_a_state_of_rest_that_does_not_exist(divers, answer, depth, fault):
    diver = replace(divers["D2"], target_depth=depth)
    with pytest.raises(porpoise.InputError, match=f"neutral at {depth} m: .* {fault}"):
        AT_REST[answer](diver)
