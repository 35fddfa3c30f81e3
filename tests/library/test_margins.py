"""How far a diver can stray. Quoted values are from a separate solver."""

from dataclasses import replace

import numpy as np
import pytest

from porpoise import escape_boundary, escape_margins, simulate_ensemble
from porpoise.nonlinear.fate import survival

VALVES = {"inflate_rate": 1e-4, "vent_rate": 1e-4}


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("D1", {}, (-9.878, 40.784)),
        ("D4", {}, (-9.878, 40.784)),
        ("D1", {"target_depth": 5.2}, (-0.078, 0.077)),
        ("D3", {"target_depth": 6}, (-0.878, 1.752)),
        ("D4", {"target_depth": 6}, (0, 0)),
        ("D4", {"target_depth": 55}, (-0.945, 0.784)),
        ("D1", {"target_depth": 6, "dead_band": 0.7}, (0, 49.784)),
        ("D1", {"proportional_gain": 3e-4}, (0, 0)),
        ("D1", VALVES, (-1.202, 1.216)),
    ],
    ids=str,
)
def test_margins_and_where_the_manifold_is_an_edge(divers, name, keys, expected):
    diver = replace(divers[name], **keys)
    margins = escape_margins(diver)
    assert margins == pytest.approx(expected, abs=1e-3)
    for side, margin, bound in zip(("shallow", "deep"), margins, diver.escape_errors, strict=True):
        edge = escape_boundary(diver, [0, 0.01], side)
        assert edge[0] == margin if margin == bound else np.isnan(edge).all()


def test_the_surface_caps_the_shallow_margin(divers):
    assert escape_margins(replace(divers["D1"], target_depth=5, suit_gas=0.003))[0] == -5


@pytest.mark.slow
def test_a_slow_drift_is_followed_to_its_end_or_left_undecided(divers):
    def with_kappa_p(value):
        gain = divers["D1"].proportional_gain * value / divers["D1"].groups.kappa_p
        return replace(divers["D1"], proportional_gain=gain)

    assert survival(with_kappa_p(0.99), 0.01).lost  # after three hours
    assert survival(with_kappa_p(1.001), 1.0).kept
    assert not any(survival(with_kappa_p(0.9999), 5.0))
    assert np.isnan(escape_margins(with_kappa_p(0.9999))).all()


def test_the_first_lost_start_is_found_though_further_ones_are_kept(divers):
    keys = {"target_depth": 5.5, "delay": 4, "derivative_gain": 6e-3}
    diver = replace(divers["D1"], **keys, inflate_rate=5e-4, vent_rate=5e-4)
    runs = simulate_ensemble(diver, 3000, initial_error=[0.484, 0.486, 2, 5])
    assert runs.outcome.astype(bool).tolist() == [False, True, False, True]
    assert escape_margins(diver)[1] == pytest.approx(0.485, abs=1e-3)
