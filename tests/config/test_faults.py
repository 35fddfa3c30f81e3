"""Bad input is refused with the file, the key, the value and what is allowed."""

import pytest

from porpoise import InputError
from porpoise.config.load import GivenValues, load_config
from porpoise.config.workload import threads_for
from project import ROOT, replace_once

DIVER_FAULTS = [
    ("delay: 2.0", "dealy: 2.0", r"divers.yaml:14: divers.D1.dealy .*'2.0'.*Did you mean delay\?"),
    ("    delay: 2.0", "#", r"divers.yaml:4: divers.D1.delay is missing; it needs a number in"),
    ("delay: 2.0", "delay: 2\n    delay: 3", r":15: divers.D1.delay is repeated.* line 14"),
    ("  D2:", "  D1:", r"divers.D1 is repeated"),
    ("delay: 2.0", "delay: 0", r":14: divers.D1.delay is '0'; allowed: a number in \(0, 100\] s"),
    ("delay: 2.0", "delay:", r"delay is empty; allowed"),
    ("delay: 2.0", "delay: [2]", r"delay is \['2'\]; allowed"),
    *[
        ("delay: 2.0", f"delay: {value}", f"delay is '{value}'; allowed")
        for value in ("nan", ".nan", "inf", ".inf", "1e999", "-2", "1:30", "true", "2 s")
    ],
    ("suit_gas: 0.006", "suit_gas: nan", "suit_gas is 'nan'; allowed"),
    ("40.0", "1e-300", "weight_excess is '1e-300'; allowed"),
    ("delay: 2.0", "delay: 2,5", "decimals with a point"),
    ("delay: 2.0", "delay: \N{MINUS SIGN}2", "no part of a number"),
    ("    delay: 2.0", "\tdelay: 2.0", "divers.yaml:14: holds a tab"),
    ("delay: 2.0", "delay:\t2.0", "divers.yaml:14: holds a tab"),
    ("delay: 2.0", "delay: 2\x01", "divers.yaml:14: holds a control character"),
    ("    delay: 2.0", "<<<<<<< HEAD\n    delay: 2\n=======\n>>>>>>> x", ":14: has a git conflict"),
    ("Cold, task loaded", "Cold: loaded", "not valid YAML.*in quotes"),
    ("Cold, task loaded", '"Cold\\nloaded"', "label is .* line break"),
    ("  D2:", '  "D\\t2":', "is not a usable name"),
    ("0.020", "20", "compensator_capacity is '20'.* in litres, write 0.02"),
    ("0.006", "6", "suit_gas is '6'.* in litres, write 0.006"),
    ("1.6e-3", "1.6", "proportional_gain is '1.6'.* in litres, write 0.0016"),
    ("0.006", "0.012", "divers.yaml:4: divers.D1 cannot be neutral at 15 m: 8.49 N too light"),
    ("delay: 2.0", "delay: 1e-7", "regimes.hover asks for 220 s in steps of 1e-09 s; allowed"),
    ("divers:", "spectrum: {order: 9}\ndivers:", "spectrum is repeated.*config.yaml"),
]
SETTING_FAULTS = [
    ("hover: D1", "hover: D9", r"config.yaml:\d+: roles.hover is 'D9', who is not defined.*'D4'"),
    ("envelope:", "envelop:", r"Did you mean envelope\?"),
    ("stop: 1.6,", "stop: 1,6,", "decimals with a point"),
    ("stop: 1.6,", "stop: 0.01,", "start, 0.05, must be below stop, 0.01"),
    ("points: 26", "points: 2.5", "points is '2.5'; allowed: a whole number"),
    ("transient: 1/2", "transient: 1/0", "transient is '1/0'; allowed"),
    ("stop: 0.97", "stop: 1.2", r"stop is '1.2'; allowed: a number in \(0, 1\)"),
    ("- suit_gas", "- suit", r"parameters\[2\] is 'suit'; allowed: one of effective_mass"),
    ("- suit_gas", "- delay", "a value is repeated"),
    ("[0, 7, 13]", "[0, 14]", "allowed: 0 to 13"),
    ("initial_depth: 3,", "", "regimes.runaway has no start; it needs initial_error or"),
    ("initial_depth: 3,", "initial_depth: 3, initial_error: 1,", "regimes.runaway has two starts"),
    ("initial_depth: 3,", "initial_depth: -3,", r"initial_depth is '-3'; allowed: .*\(0, 2000\] m"),
    ("stop_margin: 6", "stop_margin: 11", "stop_margin is 11; allowed: under 10.08 m"),
    ("horizon: 1400", "horizon: 9e6", "bifurcation.run asks for .* 50,000,000 steps a run"),
    ("step: 0.01", "step: 1e-9", "open_loop.growth asks for"),
    ("shown_horizon: 400", "shown_horizon: 9e6", "shown_horizon asks for"),
    ("spectrum:\n  order: 30", "spectrum: 30", "spectrum is '30'; allowed: the keys order"),
]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [("divers.yaml", *row) for row in DIVER_FAULTS]
    + [("config.yaml", *row) for row in SETTING_FAULTS],
)
def test_fault(folder, file, old, new, message):
    replace_once(folder / file, old, new)
    with pytest.raises(InputError, match=message):
        load_config(folder)


@pytest.mark.parametrize(
    "starts",
    [
        [{"initial_error": -5}],
        [{"initial_error": -5}, {"initial_depth": 4}],
        [{"initial_depth": 4}, {"initial_error": -5}],
    ],
)
def test_of_a_runs_two_kinds_of_start_the_later_layers_wins(starts):
    layers = [GivenValues("mine", {"regimes": {"runaway": start}}) for start in starts]
    run = load_config(ROOT / "config", layers, {"regimes": {"runaway": {"horizon": 9}}})
    others = {"horizon": 9, "steps_per_delay": 100, "initial_velocity": -0.7}
    assert run["regimes"]["runaway"] == others | starts[-1]


def test_a_sweeps_axis_of_starts_is_merged_like_any_other():
    fewer = {"sweeps": {"valves_and_error": {"axes": {"initial_error": {"points": 3}}}}}
    axes = load_config(ROOT / "config", [], fewer)["sweeps"]["valves_and_error"]["axes"]
    assert axes["initial_error"].items() >= {"start": -6, "stop": 6, "points": 3}.items()


def test_faults_of_every_kind_are_listed_at_once(folder):
    replace_once(folder / "divers.yaml", "delay: 3.5", "delay: -1")
    replace_once(folder / "divers.yaml", "0.006", "0.012")
    replace_once(folder / "config.yaml", "runaway: D1", "runaway: D7")
    replace_once(folder / "config.yaml", "lag: 1", "lag: 1\n  lag: 2")
    with pytest.raises(InputError, match="has 5 faults") as refusal:
        load_config(folder, overrides={"envelope": {"horizon": "long"}})
    for part in "D3.delay", "D1 cannot", "roles.runaway", "lag is repeated", "--config: envelope":
        assert part in str(refusal.value)


@pytest.mark.parametrize(
    ("points", "message"), [(9000, "81,000,000 grid points"), (2200, "steps in all")]
)
def test_too_large_a_grid(folder, points, message):
    axis = {"points": points}
    with pytest.raises(InputError, match=message):
        load_config(folder, [], {"envelope": {"errors": axis, "velocities": axis, "horizon": 900}})


def alias_bomb(wrap):
    levels = [f"a{n}: &a{n} {wrap(', '.join([f'*a{n - 1}'] * 9))}" for n in range(1, 12)]
    return "\n".join(["a0: &a0 {}", *levels])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "divers.yaml: divers is missing"),
        ("divers: {}", "has 0 divers; allowed: 1 to 12"),
        ("divers: {" + ", ".join(f"d{n}: {{}}" for n in range(13)) + "}", "has 13 divers"),
        ("divers: [D1]", "allowed: 1 to 12 divers"),
        ("- D1", "must hold `key: value` lines"),
        ("divers: {[D1]: 1}", "a key must be a plain name"),
        ("divers: {<<: 3}", "can merge only"),
        ("divers: *nobody", "undefined alias"),
        ("divers: &loop {D1: *loop}", "aliases expanded"),
        ("divers: &loop {<<: *loop}", "aliases expanded"),
        (alias_bomb("[{}]".format), "aliases expanded"),
        (alias_bomb("{{<<: [{}]}}".format), "aliases expanded"),
        ("a: " + "[" * 2000, "nested"),
        ("#" * 1_000_001, "larger than the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_unusable_file(folder, text, message):
    (folder / "divers.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_config(folder)


def test_missing_and_binary_files_are_both_named(folder):
    (folder / "config.yaml").unlink()
    (folder / "divers.yaml").write_bytes(b"PK\x03\x04\x81\x8d\x00")
    with pytest.raises(
        InputError, match=r"config.yaml: cannot be read.*\n.*divers.yaml: is not text"
    ):
        load_config(folder)


@pytest.mark.parametrize(("points", "threads"), [(41, 1), (1001, 60)])
def test_only_a_large_ensemble_asks_for_threads(divers, points, threads):
    grid = {"points": points}
    config = load_config(ROOT / "config", [], {"envelope": {"errors": grid, "velocities": grid}})
    assert threads_for("envelope", config, divers) == threads
    assert threads_for("regimes", config, divers) == 1


@pytest.mark.parametrize(
    ("label", "read", "warned"),
    [
        ("Wetsuit #2", "Wetsuit", True),
        ("Wetsuit  # the club's", "Wetsuit", False),
        ("Wetsuit ## old", "Wetsuit", False),
        ("'Wetsuit #2' #mine", "Wetsuit #2", False),
        ("Wetsuit#2", "Wetsuit#2", False),
    ],
)
def test_a_label_that_a_comment_cuts_short_gets_a_warning(folder, caplog, label, read, warned):
    replace_once(folder / "divers.yaml", "Cold, task loaded", label)
    replace_once(folder / "divers.yaml", "delay: 3.5", "delay: 3.5 #slow")
    assert load_config(folder)["divers"]["D3"]["label"] == read
    assert ["'#2' is a comment" in said for said in caplog.messages] == [True] * warned
