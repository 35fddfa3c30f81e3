"""For divers other than the paper's, each figure draws the right values."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import same_color

from edited import THIN, Edited, config_with
from layout import layout_faults
from porpoise import (
    complexity_entropy,
    critical_delay,
    frequency_response,
    periodic_orbits,
    rightmost_root,
    simulate,
)
from porpoise.config.figures import FIGURES
from porpoise.config.load import build_divers
from porpoise.drawing.style import DIVER_STYLES, STABLE
from porpoise.experiments.warning import kendall, rate_after_small_kick
from porpoise.linear.noise import autocovariance
from scripts_in_process import compute

pytestmark = pytest.mark.filterwarnings("error")
slow = pytest.mark.slow

OWN = "Thin", "Thick", "Dry"
FIRST, SECOND, THIRD = (colour for colour, _ in DIVER_STYLES[:3])
AT_2_M = "divers: {D1: {target_depth: 2, suit_gas: 0.001}}"


@pytest.fixture(scope="module")
def own():
    return build_divers(config_with(THIN, OWN))


def test_each_diver_has_a_hopf_curve_through_their_own_onset(own):
    edited = Edited("stability_chart", THIN, OWN)
    for diver, colour in zip(own.values(), (FIRST, SECOND, THIRD), strict=True):
        (theta, gain), marker = edited.lines(0, colour)
        onset = np.interp(diver.groups.kappa_p, gain, theta) / diver.rate
        assert onset == pytest.approx(critical_delay(diver), rel=1e-3)
        assert marker.ravel().tolist() == [diver.groups.theta, diver.groups.kappa_p]
    assert critical_delay(own["Thick"]) == pytest.approx(1.79, abs=0.005)


@pytest.mark.parametrize(
    "keys",
    [
        "derivative_gain: 1.0e-2",
        "proportional_gain: 9.0e-3, delay: 0.1",
        "proportional_gain: 0, delay: 30",
    ],
)
def test_the_curves_span_a_chart_that_reaches_every_marker(keys):
    edited = Edited("stability_chart", f"divers: {{D1: {{{keys}}}}}")
    chart = edited.figure.axes[0]
    (_, gain), marker = edited.lines(0, FIRST)
    assert gain[[0, -1]] == pytest.approx([1, chart.get_ylim()[1]], rel=2e-3)
    assert chart.viewLim.contains(*marker.ravel())
    assert chart.get_xlim() == tuple(edited.result["theta"][[0, -1]])
    assert edited.notes == ""


def test_the_amplitudes_are_those_of_the_periodic_orbits_and_near_their_law(own):
    edited = Edited("bifurcation", f"{THIN}, bifurcation: {{run: {{horizon: 200}}}}", OWN)
    ((delay, amplitude),) = edited.lines(0, FIRST)
    is_past = delay > critical_delay(own["Thin"])
    orbits = [orbit.amplitude for orbit in periodic_orbits(own["Thin"], delay[is_past])]
    assert amplitude[is_past] == pytest.approx(orbits, rel=2e-3)
    assert not amplitude[~is_past].any()
    assert edited.result["doubt"].any()  # of the amplitudes at the horizon
    assert edited.hollow(0).size == 0

    (excess, squared), law = edited.lines(1, FIRST)
    assert law[:, 0].tolist() == [0, 0]
    assert np.interp(excess, *law) == pytest.approx(squared, rel=0.03)


def test_a_lost_diver_has_a_cross_and_no_amplitude():
    edited = Edited("bifurcation", f"{AT_2_M}, bifurcation: {{delay_ratios: {{stop: 4}}}}")
    (delay, amplitude), (crosses, _) = edited.lines(0, FIRST)
    assert crosses.tolist() == delay[-8:].tolist() == delay[np.isnan(amplitude)].tolist()
    assert "Diver is lost" in edited.words
    assert re.search(r"8 points .*6\.94 .*9\.11 s .*surface", edited.notes)
    assert edited.result.flagged("doubt", "reaches_the_surface").sum() == 8


def test_an_undisturbed_diver_is_hollow_past_onset():
    edited = Edited("bifurcation", "bifurcation: {run: {initial_error: 0}}")
    assert edited.hollow(0).tolist() == edited.result["delay"][edited.result["excess"] > 0].tolist()


def test_a_stop_margin_takes_no_amplitude_away():
    result = compute("bifurcation", config_with("bifurcation: {run: {initial_depth: 37}}"))
    assert result.flagged("doubt", "stopped").all()
    assert result["final_amplitude"][-1] == pytest.approx(0.5506, abs=1e-4)


def test_the_envelope_shades_the_starts_that_a_long_run_keeps(own):
    grid = "errors: {points: 11}, velocities: {points: 3}, horizon: 20"
    edited = Edited("envelope", f"{THIN}, envelope: {{{grid}}}", OWN)
    result = edited.result
    for row, diver in enumerate(own.values()):
        in_water = diver.target_depth + result["initial_error"] > 0
        kept = [
            [
                simulate(diver, 1500, initial_error=error, initial_velocity=velocity).outcome == 0
                for error in result["initial_error"]
            ]
            for velocity in result["initial_velocity"]
        ]
        panel = edited.figure.axes[row]
        assert panel.images[0].get_array().tolist() == kept
        assert panel.get_title("left").count("%") == 1
        assert f"{np.mean(np.array(kept)[:, in_water]):.1%}" in panel.get_title("left")
    assert (result["kept_fraction_in_water"] != result["bounded_fraction_in_water"]).all()


def test_no_point_of_the_complexity_plane_depends_on_who_else_is_listed(own):
    short_ramp = f"{THIN}, complexity: {{ramp: {{delay_ratios: {{points: 2}}}}}}"
    among_others = Edited("complexity", short_ramp, ("Thin", "Dry", "Thick"))
    alone = Edited("complexity", short_ramp, ("Thick", "Thin"))
    (point,) = among_others.lines(0, THIRD)
    assert point.tolist() == alone.lines(0, FIRST)[0].tolist()
    assert among_others.result["entropy"][2] != alone.result["entropy"][0]  # the paper's seeds

    # Divers at rest record only the noise, which is the same for all.
    noise = np.random.default_rng(10).standard_normal(8321)
    (at_rest,) = among_others.lines(0, SECOND)
    assert at_rest.ravel() == pytest.approx(complexity_entropy(noise, dimension=6, lag=1), abs=1e-4)
    assert "Thin, Dry" in among_others.words


@slow
def test_the_ramp_has_no_jump_from_rounding_the_interval():
    edited = Edited("complexity", "divers: {D1: {target_depth: 60, compensator_capacity: 0.03}}")
    ((_, entropy),) = edited.lines(1, FIRST)
    assert np.diff(edited.result["ramp_entropy"]).max() > 0.05
    assert np.diff(entropy).max() < 0.005


@slow
@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ("proportional_gain: 5.0e-4", "D2: the diver is lost, sinking"),
        ("target_depth: 2, suit_gas: 0.001, delay: 8", "D2: the diver reaches the surface"),
    ],
)
def test_a_lost_diver_is_called_lost(keys, note):
    edited = Edited("complexity", f"divers: {{D2: {{{keys}}}}}")
    assert edited.notes.startswith(note)
    assert "stop_margin" not in edited.notes
    assert "Technical drysuit (lost" in edited.words
    assert np.isnan(edited.lines(0, SECOND)).all()


@slow
@pytest.mark.parametrize(
    ("name", "edit", "key"),
    [
        ("complexity", "sample_interval: 5", "complexity.divers.run.horizon"),
        ("robustness", "observation: {hover: {horizon: 300}}", "robustness.observation"),
    ],
)
def test_a_record_that_cannot_fill_the_patterns_is_hollow(name, edit, key):
    edited = Edited(name, f"{name}: {{{edit}}}")
    assert edited.hollow(0).size >= 4
    assert "Record too short" in edited.words
    assert "cannot fill 720 patterns" in edited.notes
    assert key in edited.notes


def test_the_variance_rises_at_every_step_and_the_rate_is_the_roots(own):
    edited = Edited("early_warning", THIN, OWN)
    result = edited.result
    ((_, variance),) = edited.lines(4, FIRST)
    assert result["kendall"][1] == pytest.approx(0.69, abs=0.005)
    assert (np.diff(variance) > 0).all()
    assert "Variance Kendall +1.00" in edited.words

    ((_, rate),) = edited.lines(5, FIRST)
    ramp = [replace(own["Thin"], delay=delay) for delay in result["delay"]]
    roots = [-diver.rate * rightmost_root(diver.groups).real for diver in ramp]
    assert rate == pytest.approx(roots, rel=1e-3)

    # The first record has the kicks of its own, shorter step.
    ((_, record),) = edited.lines(0, FIRST)
    weaker = np.sqrt(result["delay"][0] / result["delay"][-1])
    assert record.std() == pytest.approx(100 * weaker * result["shown_error"][0].std(), rel=0.05)


def test_the_rate_after_a_small_kick_is_the_roots_for_seeded_divers(divers):
    rng = np.random.default_rng(0)
    for _ in range(100):
        diver = replace(
            divers["D1"],
            suit_gas=0.002,
            compensator_capacity=0.04,
            target_depth=rng.uniform(3, 60),
            linear_drag=rng.uniform(3, 80),
            proportional_gain=10 ** rng.uniform(-3.3, -2),
            derivative_gain=10 ** rng.uniform(-3.5, -1.8),
        )
        diver = replace(diver, delay=rng.uniform(0.45, 0.97) * critical_delay(diver))
        rate = rate_after_small_kick(diver, {"horizon": 900, "steps_per_delay": 80})
        assert rate == pytest.approx(-diver.rate * rightmost_root(diver.groups).real, rel=0.01)


def test_a_recovery_with_no_swings_has_a_rate_and_a_trend():
    edited = Edited("early_warning", "divers: {D1: {proportional_gain: 5.0e-4}}")
    ((predicted, rate),) = edited.lines(5, FIRST)
    assert np.isnan(edited.result["recovery_rate"]).any()
    assert rate == pytest.approx(predicted, rel=0.01)
    assert "Recovery rate Kendall \N{MINUS SIGN}1.00" in edited.words
    assert "to onset" not in edited.words  # since the abscissa first falls as the delay grows
    assert edited.notes == ""
    assert layout_faults(edited.figure) == []


def test_a_trend_is_that_of_the_values_that_exist():
    assert kendall(np.arange(5.0), np.array([np.nan, 3, 2, np.nan, 1]))[0] == -1


@slow
def test_the_corrected_indicators_are_those_of_the_linear_loop_under_weak_noise(divers):
    stationary = "{noise: 1.0e-5, run: {horizon: 30000, steps_per_delay: 11}}"
    edit = f"early_warning: {{delay_ratios: {{stop: 0.8}}, stationary: {stationary}}}"
    result = compute("early_warning", config_with(edit))
    ramp = [replace(divers["D1"], delay=delay) for delay in result["delay"]]
    intensity = 1e-5**2 / (result["delay"].max() / 11)
    spread = np.array([autocovariance(diver, 0) for diver in ramp])
    memory = np.array([autocovariance(diver, 0.5) for diver in ramp]) / spread
    assert result["noise_intensity"] == pytest.approx(intensity)
    assert result["corrected_variance"] == pytest.approx(intensity * spread, rel=0.15)
    assert 1 - result["corrected_autocorrelation"] == pytest.approx(1 - memory, rel=0.15)
    assert 1 - result["autocorrelation"] != pytest.approx(1 - memory, rel=0.15)


@slow
def test_a_short_noisy_run_is_lengthened_and_three_points_make_no_trend():
    short = "stationary: {run: {horizon: 50}}, delay_ratios: {points: 3}, shown: {delays: [2]}"
    edited = Edited("early_warning", f"early_warning: {{{short}}}")
    assert not edited.result["record_doubt"].any()
    assert np.isfinite(edited.result["corrected_shown_error"]).all()  # 400 s of it
    assert "not significant" in edited.words


def test_more_weight_is_stabilizing_since_it_speeds_the_decay(own):
    thin = own["Thin"]
    decay = [
        -diver.rate * rightmost_root(diver.groups).real
        for diver in (thin, replace(thin, weight_excess=1.1 * thin.weight_excess))
    ]
    assert decay == pytest.approx([0.03457, 0.03482], abs=1e-5)
    panel = Edited("sensitivity", THIN, OWN).figure.axes[0]
    labels = [label.get_text() for label in panel.get_yticklabels()]
    bar = panel.patches[labels.index(r"Weight excess $\Delta$")]
    assert bar.get_width() == pytest.approx(-np.diff(decay)[0] / 0.1 / thin.rate, rel=0.02)
    assert same_color(bar.get_facecolor(), STABLE)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("relative_step: 0.5", r"Differences over $\pm$50%"),
        ("parameters: [delay]", "It does not depend on the diver's own delay"),
    ],
)
def test_the_sensitivities_say_what_they_are(edit, words):
    assert words in Edited("sensitivity", f"sensitivity: {{{edit}}}").words


def test_the_response_is_the_settled_one_beside_the_closed_loops_resonance(own):
    breathing = "{run: {horizon: 60}, frequencies: {start: 0.002, points: 6}}"
    edited = Edited("robustness", f"{THIN}, robustness: {{breathing: {breathing}}}", OWN)
    ((frequencies, response),) = edited.lines(2, FIRST)
    for frequency, swing in zip(frequencies, response, strict=True):
        run = simulate(own["Thin"], 3000, breathing_volume=8e-4, breathing_frequency=frequency)
        assert swing == pytest.approx(np.ptp(run.error[run.error.size // 2 :]), rel=2e-3)
    assert edited.result["response"][0] < response[0] / 2

    fine = np.linspace(0.01, 0.1, 9001)
    resonance = fine[np.abs(frequency_response(own["Thin"], fine)).argmax()]
    assert edited.figure.axes[2].lines[-1].get_xdata()[0] == pytest.approx(resonance, abs=1e-5)
    assert "corner" not in edited.words
    ((_, entropy),) = edited.lines(0, FIRST)
    assert entropy.tolist() == edited.result["hover_corrected_entropy"].tolist()


@slow
def test_a_quick_breath_gets_enough_steps_and_its_tiny_response(divers):
    edit = "robustness: {breathing: {frequencies: {start: 0.5, stop: 8, points: 5}}}"
    result = compute("robustness", config_with(edit))
    linear = 2 * 8e-4 * np.abs(frequency_response(divers["D1"], result["frequency"]))
    assert linear[-1] < 1e-4 < 1e-3 < linear[0]
    assert result["final_response"] == pytest.approx(linear, rel=0.01)
    assert not result["is_peak"]


@slow
def test_a_lost_diver_leaves_the_other_their_curve_under_noise():
    edited = Edited("robustness", "divers: {D1: {proportional_gain: 2.0e-4}}")
    assert np.isfinite(edited.lines(0, DIVER_STYLES[3][0])).all()
    assert "The diver is lost at every frequency" in edited.words


@slow
def test_paths_outside_the_picture_are_named():
    edited = Edited("open_loop", "open_loop: {flow: {errors: {start: -1, stop: 1}}}")
    assert "Start, at rest" not in edited.words
    assert "(at -4, -2, 2, 4 m). Change open_loop.paths.initial_errors" in edited.notes


@slow
@pytest.mark.parametrize("name", FIGURES)
def test_ordinary_divers_get_a_clean_figure_with_nothing_of_the_papers(name):
    edited = Edited(name, THIN.replace("runaway: Thin", "runaway: Dry"), OWN)
    assert edited.notes == ""
    assert "paper" not in edited.words
    assert layout_faults(edited.figure) == []
