"""After an edit to the config, each figure's words are true, or a note says why not."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from matplotlib.colors import same_color

from layout import drawn_texts, layout_faults
from porpoise.config.load import load_config
from porpoise.netcdf import Result
from porpoise.paper.figures import FIGURES
from porpoise.pipeline.job import Job
from porpoise.response import autocovariance
from project import ROOT
from scripts_in_process import compute, draw, script

pytestmark = pytest.mark.filterwarnings("error")
slow = pytest.mark.slow

AT_5_M = "divers: {D1: {target_depth: 5, suit_gas: 0.003}}"
AT_2_M = "divers: {D1: {target_depth: 2, suit_gas: 0.001}}"


def config_with(edit):
    return load_config(ROOT / "config", [], yaml.safe_load(f"{{{edit}}}"))


class Edited:
    """A figure at the paper's size, after an edit that is written as YAML."""

    def __init__(self, name, edit):
        config = config_with(edit)
        self.result = compute(name, config)
        self.figure = draw(name, self.result, config)
        self.notes = " ".join(self.result.notes)
        footnotes = {text.get_text() for text in self.figure.texts}
        texts = [text for text, _ in drawn_texts(self.figure) if text not in footnotes]
        self.words = " | ".join(texts).replace("\n", " ")
        assert bool(footnotes) == bool(self.notes)

    def hollow(self, panel):
        """The x of each hollow marker in this panel."""
        lines = self.figure.axes[panel].lines
        rings = [line for line in lines if same_color(line.get_markerfacecolor(), "white")]
        return np.array([x for line in rings for x in line.get_xdata()])


@pytest.mark.parametrize(
    ("edit", "regime", "case", "note"),
    [
        ("divers: {D1: {target_depth: 20}}", "runaway", "Comes to rest", "rest at 20.00 m"),
        ("divers: {D1: {delay: 4}}", "hover", "Steady cycle", "a cycle of 0.279 m"),
        ("divers: {D1: {proportional_gain: 2.0e-4}}", "hover", "Sinks", "D1 sinks"),
        ("divers: {D1: {delay: 3.4}}", "hover", "Steady cycle later", "a cycle of 0.0"),
        ("roles: {porpoising: D2}", "porpoising", "Comes to rest", "roles.porpoising"),
        (AT_5_M, "runaway", "Starts out of the water", "starts above the surface"),
        ("regimes: {porpoising: {initial_error: 0}}", "porpoising", "Undisturbed", "disturbs"),
        ("regimes: {hover: {horizon: 8}}", "hover", "Not yet at rest", "regimes.hover.horizon"),
        ("regimes: {porpoising: {horizon: 15}}", "porpoising", "Not yet steady", "too short"),
        ("regimes: {runaway: {horizon: 5}}", "runaway", "Not yet at the surface", "after 11 s"),
        (
            "regimes: {hover: {initial_error: 22}}",
            "hover",
            "Stopped after 0.02 s",
            "integration.stop_margin. Left to go on, D1 comes to rest",
        ),
    ],
)
def test_a_run_is_named_for_what_it_shows(edit, regime, case, note):
    result = compute("regimes", config_with(edit))
    names = dict(zip(result["regime"], result["case"], strict=True))
    assert names.pop(regime) == case
    assert all(name == f"{other.capitalize()} case" for other, name in names.items())
    (only_note,) = result.notes
    assert note in only_note


@pytest.mark.parametrize(
    ("diver", "case", "note"),
    [
        # A second state of rest, since this gain is too weak to hold the target.
        (
            "polytropic_index: 1.4, polytropic_reference: target, proportional_gain: 2.6e-4",
            "Rests 17.45 m too deep",
            "does not end at the target of 15 m",
        ),
        ("dead_band: 1, proportional_gain: 5.0e-4", "Rests 4.75 m too deep", None),
    ],
)
def test_a_rest_away_from_the_target_is_no_plain_hover(diver, case, note):
    edit = f"divers: {{D1: {{{diver}}}}}, regimes: {{hover: {{horizon: 4000}}}}"
    result = compute("regimes", config_with(edit))
    assert result["case"][0] == case
    notes_on_hover = [text for text in result.notes if "for hover" in text]
    assert [note in text for text in notes_on_hover] == ([True] if note else [])


@pytest.mark.parametrize(("start", "case"), [(-1, "Reaches the surface later"), (1, "Sinks later")])
def test_a_step_that_blows_up_only_after_the_horizon_does_not_hide_the_ending(start, case):
    def name_of_hover(steps_per_delay):
        diver = "divers: {D1: {proportional_gain: 2.0e-4, delay: 6}}"
        run = f"{{horizon: 30, steps_per_delay: {steps_per_delay}, initial_error: {start}}}"
        return compute("regimes", config_with(f"{diver}, regimes: {{hover: {run}}}"))["case"][0]

    assert name_of_hover(steps_per_delay=1) == name_of_hover(steps_per_delay=100) == case


@slow
@pytest.mark.parametrize("name", ["regimes", "robustness"])
def test_a_stable_diver_is_not_said_to_porpoise(name):
    edited = Edited(name, "roles: {porpoising: D2}")
    assert "Comes to rest, D2" in edited.words
    assert "orpoising" not in edited.words
    assert "Hover case, D1" in edited.words


def test_amplitudes_that_have_not_settled_are_hollow():
    edited = Edited("bifurcation", "bifurcation: {run: {horizon: 200}}")
    result = edited.result
    last_below, first_past = 9, 10
    assert result["amplitude"][[last_below, first_past]] == pytest.approx([0.042, 0.060], abs=1e-3)
    assert result["final_amplitude"][last_below] == 0
    assert result["final_amplitude"][first_past] == pytest.approx(0.029, abs=1e-3)
    assert set(result["delay"][[last_below, first_past]]) < set(edited.hollow(0))
    assert result["delay"][0] not in edited.hollow(0)
    assert "Steady amplitude" not in edited.words
    assert "bifurcation.run.horizon" in edited.notes


def test_the_papers_runs_on_either_side_of_onset_have_not_settled():
    result = compute("bifurcation", config_with("roles: {}"))
    unsettled = result["delay"][result.flagged("doubt", "not_settled")]
    assert unsettled == pytest.approx([3.34, 3.49], abs=0.005)


def test_a_long_enough_ramp_is_called_steady():
    edited = Edited("bifurcation", "bifurcation: {delay_ratios: {start: 1.1}}")
    assert "Steady amplitude" in edited.words
    assert (edited.notes, edited.hollow(0).size) == ("", 0)


def test_what_remains_of_a_dying_swing_is_not_magnified_into_a_steady_one():
    edited = Edited("bifurcation", "bifurcation: {delay_ratios: {start: 0.3, stop: 0.9}}")
    assert "Steady amplitude" in edited.words
    assert not edited.result["final_amplitude"].any()
    _, top = edited.figure.axes[0].get_ylim()
    assert 0 < edited.result["amplitude"].max() < 0.01 * top


def test_a_run_that_the_margin_stops_is_not_said_to_sink():
    result = compute("bifurcation", config_with("bifurcation: {run: {initial_error: 22}}"))
    assert result.flagged("doubt", "stopped").all()
    assert (
        "integration.stop_margin ended the run, although the diver is not lost" in result.notes[0]
    )
    assert "sank" not in " ".join(result.notes)


def test_cycles_that_pass_through_the_air_keep_their_values_and_are_flagged():
    edit = f"{AT_2_M}, bifurcation: {{delay_ratios: {{stop: 4}}}}"
    result = compute("bifurcation", config_with(edit))
    in_air = result["amplitude"][result.flagged("doubt", "reaches_the_surface")]
    assert in_air.size == 8
    assert in_air[[0, -1]] == pytest.approx([2.1, 3.5], abs=0.05)
    assert "At 8 delays from 6.94 to 9.11 s the diver reaches the surface" in result.notes[-1]


def test_an_undisturbed_diver_is_not_steady_past_onset():
    result = compute("bifurcation", config_with("bifurcation: {run: {initial_error: 0}}"))
    assert (result.flagged("doubt", "undisturbed") == (result["excess"] > 0)).all()


@slow
def test_a_record_that_cannot_fill_the_patterns_is_hollow():
    edited = Edited("complexity", "complexity: {sample_interval: 5}")
    assert edited.result["entropy"][0] == pytest.approx(0.857, abs=1e-3)
    assert sorted(edited.hollow(0)) == sorted(edited.result["entropy"])
    assert "416 samples cannot fill 720 patterns" in edited.notes
    assert "complexity.sample_interval" in edited.notes
    assert "Hollow: record too short" in edited.words


@slow
def test_a_jump_that_comes_from_rounding_the_interval_is_shown_to_be_none():
    edited = Edited("complexity", "divers: {D1: {target_depth: 60, compensator_capacity: 0.03}}")
    assert np.diff(edited.result["ramp_entropy"]).max() > 0.05
    assert np.diff(edited.result["ramp_corrected_entropy"]).max() < 0.005
    curves = [line.get_ydata() for line in edited.figure.axes[1].lines]
    assert any(np.array_equal(y, edited.result["ramp_corrected_entropy"]) for y in curves)
    assert "Sampled every 0.25 s exactly" in edited.words


@pytest.mark.parametrize(
    ("name", "edit", "variable", "key"),
    [
        ("complexity", "ramp: {run: {steps_per_delay: 12}}", "ramp_doubt", "complexity.ramp.run"),
        (
            "robustness",
            "observation: {porpoising: {steps_per_delay: 8}}",
            "porpoising_doubt",
            "robustness.observation.porpoising",
        ),
    ],
)
def test_a_step_that_cannot_give_the_sample_interval_is_flagged(name, edit, variable, key):
    result = compute(name, config_with(f"{name}: {{{edit}}}"))
    assert result.flagged(variable, "step_too_long").any()
    assert f"Raise {key}.steps_per_delay" in " ".join(result.notes)


@slow
def test_the_noise_of_a_short_record_is_not_blamed_on_the_step():
    edit = "ordinal: {dimension: 3}, complexity: {ramp: {run: {horizon: 20}}}"
    result = compute("complexity", config_with(edit))
    assert not result.flagged("ramp_doubt", "step_too_long").any()


@slow
def test_a_record_from_the_air_is_flagged():
    edit = "divers: {D4: {target_depth: 2, suit_gas: 0.001, delay: 6}}"
    result = compute("complexity", config_with(edit))
    assert result.flagged("doubt", "reaches_the_surface").tolist() == [False, False, False, True]


def test_one_short_record_cuts_the_other_short():
    result = compute(
        "robustness", config_with("robustness: {observation: {hover: {horizon: 300}}}")
    )
    assert result.flagged("porpoising_doubt", "record_too_short").all()
    (note,) = result.notes
    assert "cut to the length of the one for hover" in note
    assert "robustness.observation.hover.horizon" in note


@slow
def test_a_window_shorter_than_a_breath_is_hollow():
    edited = Edited("robustness", "robustness: {breathing: {frequencies: {start: 0.001}}}")
    dips = edited.result["response"] < 0.8
    dips &= edited.result["frequency"] < 0.01
    assert edited.result["response"][dips] == pytest.approx([0.655, 0.756], abs=1e-3)
    assert edited.result["final_response"][dips] == pytest.approx(1.33, abs=0.01)
    assert set(edited.result["frequency"][dips]) <= set(edited.hollow(2))
    assert edited.hollow(2).max() < 0.004
    assert "shorter than one breath" in edited.notes


@slow
@pytest.mark.parametrize(
    ("breathing", "objection"),
    [
        ("frequencies: {start: 0.1, stop: 0.5}", "at the grid's edge"),
        ("frequencies: {points: 4}", "too coarse"),
        ("run: {horizon: 60}", "not the largest steady response"),
    ],
)
def test_a_largest_response_need_not_be_a_peak(breathing, objection):
    edited = Edited("robustness", f"robustness: {{breathing: {{{breathing}}}}}")
    assert "at the peak" not in edited.words
    assert "the largest response in (c)" in edited.words
    assert objection in edited.notes


def test_a_breath_of_a_few_steps_is_flagged():
    result = compute(
        "robustness", config_with("robustness: {breathing: {frequencies: {stop: 30}}}")
    )
    steps_per_breath = 80 / (2 * result["frequency"])
    assert (result.flagged("response_doubt", "step_too_long") == (steps_per_breath < 16)).all()


@slow
def test_starts_that_recover_after_the_horizon_are_marked():
    edited = Edited("envelope", "envelope: {horizon: 30}")
    assert edited.result["bounded_fraction"][1] == pytest.approx(0.827, abs=1e-3)
    assert edited.result["kept_fraction_in_water"][1] == 1
    assert "82.7% bounded 100.0% are never lost" in edited.words
    assert "Counts as runaway, but is not lost" in edited.words
    assert "291 for D2" in edited.notes
    assert "envelope.horizon" in edited.notes


@slow
def test_only_starts_in_the_air_are_hatched():
    edited = Edited("envelope", "envelope: {surface_depth: 3}")
    (hatched,) = edited.figure.axes[0].patches
    assert hatched.get_bbox().x1 == pytest.approx(-14.8)  # between -15.2 m and -14.4 m
    assert edited.result.flagged("fate", "starts_at_surface")[0, 0].sum() == 6  # as released
    assert "envelope.surface_depth" in edited.notes


@slow
def test_a_shallow_divers_share_is_also_given_of_the_possible_starts():
    edited = Edited("envelope", "divers: {D1: {target_depth: 5, suit_gas: 0.005}}")
    of_all, in_water = (edited.result[f"bounded_fraction{end}"][0] for end in ("", "_in_water"))
    assert in_water == pytest.approx(of_all * 41 / 27)  # 14 of the 41 errors are in the air
    assert f"{of_all:.1%} of all, {in_water:.1%} in the water" in edited.words
    assert "34% for D1" in edited.notes


@slow
def test_the_share_that_is_never_lost_says_which_starts_it_is_of():
    edited = Edited("envelope", "envelope: {max_final_error: 0.3}")
    assert "15.6% of all, 16.4% in the water Never lost: 84.2% in the water" in edited.words


@slow
@pytest.mark.parametrize(
    ("edit", "note"),
    [
        (
            "stability_chart: {theta: {start: 0.3}}",
            "The map does not reach the delay of D1, D2. Widen stability_chart.theta.",
        ),
        (
            "divers: {D4: {proportional_gain: 9.0e-3}}",
            "The map does not reach the gain of D4. Widen stability_chart.kappa_p.",
        ),
        ("roles: {}", ""),
    ],
)
def test_a_marker_beyond_the_map_does_not_lie_on_the_colour_of_zero(edit, note):
    edited = Edited("stability_chart", edit)
    assert edited.notes == note
    assert bool(edited.figure.axes[0].patch.get_hatch()) == bool(note)
    assert ("Not computed" in edited.words) == bool(note)
    assert layout_faults(edited.figure) == []


@slow
def test_a_marker_that_the_slice_belies_is_labelled():
    edited = Edited("stability_chart", "divers: {D3: {delay: 2.6, derivative_gain: 0}}")
    assert edited.result["differs_from_slice"].tolist() == [0, 0, 1, 0]
    assert "task loaded (off this slice, and unstable)" in edited.words
    assert "D3 is unstable, although their marker lies in the stable region" in edited.notes


@slow
def test_a_hopf_curve_at_no_delay_is_explained_and_not_listed():
    edited = Edited("stability_chart", "divers: {D1: {linear_drag: 0, derivative_gain: 0}}")
    assert "the Hopf curve is the line θ = 0" in edited.notes
    assert "Closed-form Hopf curve" not in edited.words


def test_a_blank_panel_of_sensitivities_says_why():
    edited = Edited("sensitivity", "sensitivity: {parameters: [delay]}")
    assert "Does not apply" in edited.words
    assert "sensitivity.parameters" in edited.notes


def test_no_bar_is_said_to_destabilize_by_an_abscissa_whose_unit_it_changes():
    """More weight raises the abscissa in units of omega_0, but lowers it in 1/s."""
    edited = Edited("sensitivity", "sensitivity: {parameters: [weight_excess]}")
    assert edited.result["abscissa"] > 0
    assert compute("audit/sensitivity", config_with("roles: {}"))["growth_rate"][3] < 0
    assert "stabiliz" not in edited.words


def test_a_difference_over_a_long_step_is_no_derivative():
    result = compute("sensitivity", config_with("sensitivity: {relative_step: 0.5}"))
    gain = result["parameter"].tolist().index("proportional_gain")
    assert result.flagged("critical_delay_doubt", "step_too_long")[gain]
    assert "sensitivity.relative_step" in result.notes[0]


@slow
def test_paths_outside_the_picture_are_named():
    edited = Edited("open_loop", "open_loop: {flow: {errors: {start: -1, stop: 1}}}")
    assert "Start, at rest" not in edited.words
    assert "(at -4, -2, 2, 4 m). Change open_loop.paths.initial_errors" in edited.notes


@slow
@pytest.mark.parametrize(
    ("settings", "variable", "doubt"),
    [
        ("stationary: {run: {horizon: 200}}", "record_doubt", "record_too_short"),
        ("stationary: {run: {initial_error: 3}, transient: 0}", "record_doubt", "not_settled"),
        ("recovery: {run: {horizon: 40}}", "recovery_doubt", "not_the_final_rate"),
        ("recovery: {floor: 0.01}", "recovery_doubt", "not_the_final_rate"),
        ("recovery: {run: {initial_error: -12}}", "recovery_doubt", "reaches_the_surface"),
    ],
)
def test_a_doubtful_indicator_is_flagged(settings, variable, doubt):
    result = compute("early_warning", config_with(f"early_warning: {{{settings}}}"))
    assert result.flagged(variable, doubt)[-1]
    assert "early_warning." in " ".join(result.notes)


@slow
def test_an_abscissa_that_falls_with_the_delay_is_no_distance_to_onset():
    edited = Edited("early_warning", "divers: {D1: {linear_drag: 60, proportional_gain: 5.0e-4}}")
    assert edited.result.flagged("abscissa_doubt", "not_nearing_onset").sum() == 4
    assert "to onset" not in edited.words
    assert "toward onset" not in edited.words
    assert layout_faults(edited.figure) == []


def test_a_variance_that_falls_only_because_the_noise_weakens_is_corrected():
    edited = Edited("early_warning", "early_warning: {delay_ratios: {start: 0.1, stop: 0.6}}")
    assert "Variance Kendall \N{MINUS SIGN}0.91, corrected +0.9" in edited.words
    assert edited.result["corrected_kendall"][1] > 0.9  # the linear loop's is 1
    assert "the noise per second falls as the delay grows" in edited.notes
    assert layout_faults(edited.figure) == []


@slow
def test_the_corrected_indicators_are_those_of_the_linear_loop_under_weak_noise():
    stationary = "{noise: 1.0e-5, run: {horizon: 30000, steps_per_delay: 11}}"
    config = config_with(
        f"early_warning: {{delay_ratios: {{stop: 0.8}}, stationary: {stationary}}}"
    )
    result = compute("early_warning", config)
    baseline = Job(result.inputs).playing("baseline")
    ramp = [replace(baseline, delay=delay) for delay in result["delay"]]
    intensity = 1e-5**2 / (result["delay"].max() / 11)
    spread = np.array([autocovariance(diver, 0) for diver in ramp])
    memory = np.array([autocovariance(diver, 0.5) for diver in ramp]) / spread
    assert result["corrected_variance"] == pytest.approx(intensity * spread, rel=0.15)
    assert 1 - result["corrected_autocorrelation"] == pytest.approx(1 - memory, rel=0.15)
    assert 1 - result["autocorrelation"] != pytest.approx(1 - memory, rel=0.15)


def test_a_trend_that_cannot_be_checked_against_the_step_says_so():
    result = Result("early_warning", {})
    result.axis("delay", np.arange(6.0), "s", "delay")
    for name in ["abscissa", "autocorrelation", "variance", "recovery_rate"]:
        result.add(name, "delay", np.arange(6.0), "1", name)
    result.add("corrected_autocorrelation", "delay", np.arange(6.0), "1", "whole")
    result.add("corrected_variance", "delay", [0, 1, 2, 3, 4, np.nan], "1", "with a gap")
    script("compute/early_warning")["trends"](result)
    (note,) = result.notes
    assert "The trend in the variance" in note
    assert "could not be checked" in note


@slow
def test_a_trend_of_three_points_is_not_significant():
    edit = "early_warning: {delay_ratios: {points: 3}, shown: {delays: [0]}}"
    assert "toward onset" not in Edited("early_warning", edit).words


@slow
def test_the_audit_says_that_a_runaway_starts_in_the_air():
    result = compute("audit/escape", config_with(f"{AT_5_M}, audit: {{escape: {{points: 5}}}}"))
    assert "The runaway case of D1: it starts above the surface" in " ".join(result.notes)


@slow
@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize(
    "edit",
    [
        "roles: {}",
        "divers: {D1: {delay: 2.5}}",
        "divers: {D1: {delay: 1.6, proportional_gain: 1.8e-3}}",
        "divers: {D1: {target_depth: 14, effective_mass: 110, linear_drag: 10}}",
        "roles: {baseline: D2, hover: D2}, divers: {D4: {delay: 2.8}}",
        "constants: {water_density: 1000}",
    ],
)
def test_a_small_edit_raises_no_false_alarm(name, edit):
    result = compute(name, config_with(edit))
    if name == "bifurcation":
        unsettled = result["delay"][result["doubt"] > 0] / result["critical_delay"]
        assert unsettled == pytest.approx(1, abs=0.05)
        assert len(result.notes) == 1
    else:
        assert result.notes == []
