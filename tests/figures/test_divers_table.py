"""What divers.tsv says, against runs."""

from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from porpoise import Outcome, simulate_ensemble
from porpoise.pipeline.job import Job
from scripts_in_process import script
from strategies import admissible_divers

BAND = {"dead_band": st.floats(0.05, 0.8)}
VALVES = dict.fromkeys(["inflate_rate", "vent_rate"], st.floats(1e-4, 1e-3))
GAS = {"polytropic_index": st.floats(1.05, 1.4)}
EXTENSIONS = st.one_of(*map(st.fixed_dictionaries, [BAND, VALVES, GAS, BAND | VALVES | GAS]))


def row_of(diver):
    keys = asdict(diver)
    inputs = {"constants": keys.pop("constants"), "divers": {"X": keys}, "spectrum": {"order": 30}}
    return script("report/divers")["describe"](Job(inputs), "X", "A diver")


@pytest.mark.slow
@pytest.mark.parametrize("extensions", [st.just({}), EXTENSIONS], ids=["plain", "extended"])
@settings(max_examples=20)
@given(data=st.data())
def test_just_inside_each_margin_the_diver_is_kept_and_just_outside_lost(extensions, data):
    diver = data.draw(admissible_divers(depths=(3, 60), suits=(0.3, 0.98), capacities=(1.0, 2.0)))
    diver = replace(diver, **data.draw(extensions), polytropic_reference="target")
    row = row_of(diver)
    for way, margin in (-1, row["shallow_margin"]), (1, row["deep_margin"]):
        inside = np.linspace(0.01, abs(margin) - 1e-3, 7) if margin else []
        starts = way * np.append(inside, abs(margin) + 1e-3 if margin else 0.01)
        runs = simulate_ensemble(diver, 6000, initial_error=starts)
        lost = (runs.outcome == Outcome.SURFACED) | (runs.final_error > diver.escape_errors[1])
        assert lost.tolist() == [False] * len(inside) + [True]


def test_the_note_says_when_a_margin_is_smaller_than_its_bound(divers):
    assert row_of(divers["D1"])["note"] == ""
    note = row_of(replace(divers["D1"], target_depth=5.2))["note"]
    assert "deep margin is smaller than its outer bound" in note
    assert "0.077 m too deep" in note
    assert "no shallow margin" in row_of(replace(divers["D4"], target_depth=6))["note"]


def test_the_new_columns_follow_the_released_ones(divers):
    assert list(row_of(divers["D1"]))[-4:] == ["label", "note", "shallow_margin", "deep_margin"]


def test_gas_that_stays_warm_is_pointed_out(divers):
    warm = replace(divers["D1"], polytropic_index=1.4, polytropic_reference="surface")
    assert "warmer" in row_of(warm)["note"]
    assert row_of(replace(warm, polytropic_reference="target"))["note"] == ""
