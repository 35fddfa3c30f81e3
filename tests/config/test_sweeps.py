import pytest

from crews import small_config
from porpoise import InputError
from porpoise.sweeps.plan import SweepPlan
from sweeping import axis

DELAY = {"delay": axis(1, 3, 5)}
FIVE = ["delay", "dead_band", "frontal_area", "linear_drag", "initial_error"]


@pytest.mark.parametrize(
    ("sweep", "fault"),
    [
        (
            {"axes": {"dealy": axis(1, 3, 5)}},
            r"axes.dealy is not a usable name. Did you mean delay\?",
        ),
        ({"axes": {"label": axis(1, 3, 5)}}, "Allowed: 1 to 4 of effective_mass"),
        ({"axes": {}}, "has 0 axes"),
        ({"axes": dict.fromkeys(FIVE, axis(1, 2, 2))}, "has 5 axes"),
        (
            {"axes": {"delay": axis(0, 3, 5)}},
            r"delay.start is 0; allowed: a number in \(0, 100\] s",
        ),
        ({"axes": {"valve_rate": axis(0.05, 2, 5)}}, r"valve_rate.stop is 2; allowed: .* m3/s"),
        ({"axes": {"initial_velocity": axis(-11, 0, 5)}}, r"start is -11; allowed: .* m/s"),
        ({"axes": {"delay": axis(3, 1, 5)}}, "must be below stop"),
        ({"axes": {"delay": axis("nan", 1, 5)}}, "delay.start is 'nan'"),
        ({"axes": {"delay": axis(1, 3, 5, "ln")}}, "allowed: one of linear, log"),
        ({"axes": {"dead_band": axis(0, 1, 5, "log")}}, "a log axis must be above 0"),
        ({"axes": dict.fromkeys(["valve_rate", "vent_rate"], axis(0.01, 0.02, 2))}, "set by"),
        ({"axes": dict.fromkeys(FIVE[:2], axis(1, 2, 10**5))}, "has 10,000,000,000 points"),
        ({"axes": {"delay": axis(1, 3, 10**5)}, "chunk_points": 1}, "over 10,000 chunks"),
        ({"axes": DELAY, "horizn": 9}, r"Did you mean horizon\?"),
        ({}, "axes is missing; it needs 1 to 4 of"),
        ({"axes": DELAY, "diver": "D9"}, "sweeps.mine.diver is 'D9', who is not defined"),
        ({"axes": {"delay": axis(1e-5, 3, 5)}}, "asks for 1,200,000,000 steps a run"),
    ],
)
def test_a_fault_is_named(sweep, fault):
    with pytest.raises(InputError, match=fault):
        SweepPlan("mine", small_config(sweeps={"mine": {"diver": "D1"} | sweep}))


@pytest.mark.parametrize("name", ["../up", "a b", ".hidden", "{x}", "a\n", ""])
def test_a_name_must_be_safe_in_a_path(name):
    with pytest.raises(InputError, match=r"sweeps.*ASCII"):
        small_config(sweeps={name: {"diver": "D1", "axes": DELAY}})


def test_an_emptied_section_is_no_sweeps():
    assert small_config(sweeps="")["sweeps"] == {}
