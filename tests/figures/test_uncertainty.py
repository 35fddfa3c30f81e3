"""The script behind the target `uncertainty`."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from crews import CREWS, crew, small_config
from layout import advice_on, layout_faults
from porpoise import InputError, critical_delay, simulate
from porpoise.config.load import load_config
from porpoise.files import netcdf
from project import ROOT
from scripts_in_process import compute, draw, script

pytestmark = pytest.mark.filterwarnings("error")

OFF = dict.fromkeys(
    ["delay", "proportional_gain", "derivative_gain", "linear_drag", "drag_coefficient"], 0
)


def uncertainty_of(keys, **settings):
    config = crew({"X": keys})
    config["uncertainty"] = small_config(uncertainty=settings)["uncertainty"]
    return compute("uncertainty", config)


@pytest.mark.slow
def test_the_defaults_give_what_the_closed_form_does_at_a_million_draws():
    result = compute("uncertainty", small_config(uncertainty={"draws": 1024}))
    delays = np.transpose([result[f"critical_delay_{name}"] for name in ("low", "median", "high")])
    expected = [
        [2.693, 3.356, 4.242],
        [3.188, 4.019, 5.136],
        [2.062, 2.627, 3.387],
        [0.504, 0.654, 0.855],
    ]
    np.testing.assert_allclose(delays, expected, rtol=0.01)
    assert result["share_stable"] == pytest.approx([1, 1, 0.077, 0], abs=0.01)
    assert result["peak_to_peak_high"][0] == 0
    assert result["peak_to_peak_median"][3] == pytest.approx(1.85, rel=0.03)  # D4's own swing


def test_a_draw_is_the_diver_with_its_factors(divers):
    result = uncertainty_of({"delay": 4.0}, draws=4)
    assert (np.abs(result["factor"] - 1) <= 0.2).all()
    for index, factors in enumerate(result["factor"]):
        own = replace(divers["D1"], delay=4.0)
        scaled = {k: getattr(own, k) * f for k, f in zip(result["key"], factors, strict=True)}
        diver = replace(own, **scaled)
        late = simulate(diver, 30_000, initial_error=1).error[-20_000:]
        assert result["delay"][0, index] == diver.delay
        assert result["critical_delay"][0, index] == critical_delay(diver)
        assert result["peak_to_peak"][0, index] == pytest.approx(np.ptp(late), rel=0.02, abs=1e-3)


def test_the_seed_sets_the_draws_and_another_key_leaves_them_alone():
    first = uncertainty_of({}, draws=4)["factor"]
    assert (uncertainty_of({}, draws=4, seed=1)["factor"] != first).all()
    assert (uncertainty_of({}, draws=4, spreads={"suit_gas": 0.1})["factor"][:, :5] == first).all()


def test_the_influence_of_a_key_is_its_effect_across_its_spread():
    result = uncertainty_of({}, draws=4)
    influence = dict(zip(result["key"], result["influence"][0], strict=True))
    assert influence["delay"] == pytest.approx(-0.4)  # from 1 / 0.8 to 1 / 1.2, over their mean
    assert influence["drag_coefficient"] == 0
    assert influence["linear_drag"] > 0 > influence["proportional_gain"]


def test_a_key_that_can_take_the_onset_away_matters_most():
    result = uncertainty_of({"proportional_gain": 4.5e-4}, draws=4)
    influence = dict(zip(result["key"], np.abs(result["influence"][0]), strict=True))
    assert influence.pop("proportional_gain") == 2
    assert max(influence.values()) < 1


def test_draws_that_cannot_be_neutral_are_counted():
    result = uncertainty_of({"target_depth": 6.0}, draws=32, spreads=OFF | {"suit_gas": 0.3})
    most_gas = 40 * (101325 + 1025 * 9.81 * 6) / (1025 * 9.81 * 101325)
    too_light = 0.006 * result["factor"][:, 0] > most_gas
    assert 0 < too_light.sum() < 32
    assert (result.flagged("fate", "cannot_be_neutral")[0] == too_light).all()
    assert result["share_stable"] == 1
    (row,) = script("compute/uncertainty")["rows_of"](result)
    assert re.search(rf"\b{too_light.sum()} of 32 [^;]*neutral", row["note"])


@pytest.mark.parametrize("delay_spread", [0, 0.2])
def test_the_figure_counts_only_the_possible_draws(delay_spread):
    keys = {"target_depth": 6.0}
    result = uncertainty_of(keys, draws=32, spreads=OFF | {"suit_gas": 0.3, "delay": delay_spread})
    ax = draw("uncertainty", result, crew({"X": keys})).axes[0]
    counts = [histogram.get_data().values.sum() for histogram in ax.patches]
    possible = result["possible_draws"][0]
    assert possible < 32
    assert counts == ([possible, possible] if delay_spread else [possible])
    assert len(ax.lines) == (0 if delay_spread else 1)


@pytest.mark.slow
def test_draws_with_no_onset_are_counted():
    least_gain = 1.6e-3 / 4.0529  # at which kappa_p is 1
    keys = {"proportional_gain": least_gain}
    result = uncertainty_of(keys, draws=16, spreads=OFF | {"proportional_gain": 0.5})
    assert result["share_stable"] == result["share_lost"] == 0.5
    assert re.search(r"8 of 16 [^;]*no onset", result["note"][0])
    assert re.search(r"8 of 16 [^;]*lost", result["note"][0])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["twelve", "divergent", "shallow", "dead band", "long names"])
def test_the_figure_is_whole_and_calls_the_spreads_an_assumption(name, tmp_path):
    config = CREWS[name]()
    netcdf.write(compute("uncertainty", config), tmp_path / "result.nc")
    figure = draw("uncertainty", netcdf.read(tmp_path / "result.nc"), config)
    assert layout_faults(figure) == []
    assert advice_on(figure) == []
    heading = figure.legends[0].get_title().get_text()
    assert heading.startswith("Assumed spreads")
    assert heading.endswith("20%, uniform")


@pytest.mark.slow
def test_with_every_key_off_each_draw_is_the_diver(divers, tmp_path):
    config = small_config(uncertainty={"draws": 3, "spreads": OFF})
    netcdf.write(compute("uncertainty", config), tmp_path / "result.nc")
    result = netcdf.read(tmp_path / "result.nc")
    assert result["critical_delay_low"][0] == pytest.approx(critical_delay(divers["D1"]))
    assert layout_faults(draw("uncertainty", result, config)) == []


@pytest.mark.parametrize(
    ("spreads", "fault"),
    [
        ({"dealy": 0.1}, "uncertainty.spreads.dealy is not a known key.*delay"),
        ({"label": 0.1}, "uncertainty.spreads.label is not a known key"),
        ({"delay": 20}, r"uncertainty.spreads.delay is '20'; allowed: .*\[0, 1\)"),
        ({"delay": -0.1}, "uncertainty.spreads.delay is '-0.1'"),
    ],
)
def test_a_bad_key_or_share_is_named(spreads, fault):
    with pytest.raises(InputError, match=fault):
        small_config(uncertainty={"spreads": spreads})


@pytest.mark.parametrize(
    ("listed", "override", "varied"),
    [
        ("  spreads: {delay: 0.1}\n", {}, {"delay": 0.1}),
        ("  spreads: {delay: 0.1}\n", {"suit_gas": 0.3}, {"delay": 0.1, "suit_gas": 0.3}),
        ("  spreads: {delay: 0}\n", {}, {}),
        ("  spreads:\n", {}, dict.fromkeys(OFF, 0.2)),
        ("", {"suit_gas": 0.3}, dict.fromkeys(OFF, 0.2) | {"suit_gas": 0.3}),
    ],
)
def test_the_spreads_that_the_config_lists_are_all_that_vary(tmp_path, listed, override, varied):
    file = shutil.copytree(ROOT / "config", tmp_path / "config") / "config.yaml"
    file.write_text(file.read_text().partition("  spreads:")[0] + listed)
    config = load_config(file.parent, [], {"uncertainty": {"spreads": override}})
    spreads = config["uncertainty"]["spreads"]
    assert {key: spread for key, spread in spreads.items() if spread} == varied
    assert len(spreads) == 16  # the dimensions of the Sobol sequence
