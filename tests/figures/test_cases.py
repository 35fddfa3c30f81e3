"""A run that is cast as hover, porpoising or runaway is named for what it does show."""

import pytest

from edited import AT_5_M, Edited, config_with
from scripts_in_process import compute

pytestmark = pytest.mark.filterwarnings("error")
slow = pytest.mark.slow

IN_THE_AIR = f"{AT_5_M}, regimes: {{runaway: {{initial_error: -12}}}}"


@pytest.mark.parametrize(
    ("edit", "regime", "case", "note"),
    [
        (AT_5_M, "runaway", "Recovers", "rest at 5.00 m"),
        (
            "roles: {runaway: D4}, regimes: {runaway: {initial_depth: 9}}",
            "runaway",
            "Recovers into a cycle",
            "a cycle of 1.85 m",
        ),
        ("divers: {D1: {delay: 4}}", "hover", "Steady cycle", "a cycle of 0.279 m"),
        ("divers: {D1: {proportional_gain: 2.0e-4}}", "hover", "Sinks", "D1 sinks"),
        ("divers: {D1: {delay: 3.4}}", "hover", "Steady cycle later", "a cycle of 0.0"),
        ("roles: {porpoising: D2}", "porpoising", "Comes to rest", "roles.porpoising"),
        (IN_THE_AIR, "runaway", "Starts out of the water", "starts above the surface"),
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


@pytest.mark.parametrize("depth", [15, 20, 40])
def test_the_runaway_starts_at_3_m_for_any_diver(depth):
    result = compute("regimes", config_with(f"divers: {{D1: {{target_depth: {depth}}}}}"))
    assert result["runaway_depth"][0] == 3
    assert result["case"][2] == "Runaway case"


@slow
@pytest.mark.parametrize(
    ("edit", "time", "note"),
    [
        ("divers: {D1: {target_depth: 20}}", 10.6, ""),
        (IN_THE_AIR, None, "it starts above the surface"),
    ],
)
def test_the_audit_takes_the_runaways_start_by_either_key(edit, time, note):
    result = compute("audit/escape", config_with(f"{edit}, audit: {{escape: {{points: 5}}}}"))
    assert note in " ".join(result.notes)
    if time:  # as for D1 at 15 m, since both rise from 3 m with the compensator empty
        assert result["surface_time"] == pytest.approx(time, abs=0.1)
