import numpy as np
import ordpy
import pytest

from porpoise import Dive, InputError, read_dives
from porpoise.dives.holds import fastest_ascent, holds_of
from porpoise.dives.rhythm import screen_for
from porpoise.dives.screen import screened
from project import ROOT
from synthetic_dives import NOISES, verdicts

TIME = np.arange(600.0)
WANDER = 0.02 * np.random.default_rng(0).standard_normal(TIME.size)


def holds(depth, time=TIME):
    return screened(Dive(time, depth))[1]


@pytest.mark.parametrize(("interval", "expected"), [(1, [2.72, 3.11]), (5, [2.80, 3.32])])
def test_the_random_walks_score_as_in_the_calibration(interval, expected):
    null = screen_for(180 // interval, interval).null
    assert null.size == 19_999
    assert np.percentile(null, [95, 99]) == pytest.approx(expected, abs=0.03)  # of other seeds


@pytest.mark.slow
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("interval", [1, 2, 3, 4, 5])
def test_noise_is_seldom_flagged_and_d4_nearly_always(noise, interval):
    alone, added = verdicts(noise, interval, 400), verdicts(noise, interval, 100, "D4")
    assert (alone.size, added.size) == (400, 100)
    assert "untestable" not in alone
    assert np.mean(alone == "rhythm") <= 0.02
    # So strong that the least size of a rhythm screens out little, and p must do the work.
    assert np.mean(verdicts(noise, interval, 400, rms=0.5) == "rhythm") <= 0.02
    assert np.mean(added == "rhythm") >= 0.95


@pytest.mark.parametrize(
    "logger", [{"interval": 10}, {"interval": 6}, {"interval": 1, "step": 0.3}]
)
def test_a_coarse_record_is_untestable(logger):
    for diver in None, "D4":
        assert set(verdicts("red", count=20, diver=diver, **logger)) == {"untestable"}


def test_a_constant_depth_is_untestable():
    assert {hold["note"] for hold in holds(np.full(600, 9.0))} == {"the logged depth is constant"}


@pytest.mark.parametrize(
    ("name", "dive", "size", "period"),
    [("garmin_gaps.fit", 0, 1.8, 20), ("shearwater_imperial.csv", 0, 1.5, 24)],
)
def test_the_cycles_in_the_samples(name, dive, size, period):
    found = screened(read_dives(ROOT / "tests/dives/samples" / name)[dive])[1]
    assert [hold["verdict"] for hold in found] == ["rhythm"] * 2
    for hold in found:
        assert (hold["peak_to_peak"], hold["period"]) == pytest.approx((size, period), rel=0.02)


def test_a_small_rhythm_is_not_flagged_and_a_doubtful_one_says_why():
    small = holds(10 + WANDER + 0.1 * np.sin(TIME / 4))[0]
    assert (small["p"] < 0.01, small["verdict"]) == (True, "none")
    swell = holds((4 + WANDER + 0.3 * np.sin(TIME * 2 * np.pi / 14))[::4], TIME[::4])[0]
    assert (swell["verdict"], swell["note"].count(";")) == ("rhythm", 2)


@pytest.mark.parametrize(
    ("depth", "starts"),
    [
        (10 + WANDER, [0, 180, 360]),
        (1.9 + WANDER, []),
        (10 + TIME / 70, []),  # the running mean spans 1.7 m
        (10 + 2.5 * (TIME == 95), [100, 280]),
    ],
)
def test_what_counts_as_a_hold(depth, starts):
    assert [hold.start for hold in holds_of(Dive(TIME, depth))] == starts


def test_no_hold_spans_a_gap_however_long():
    time = np.concatenate([TIME[:100], TIME[112:300], 1e9 + TIME[:200]])
    assert [hold.start for hold in holds_of(Dive(time, np.full(time.size, 9.0)))] == [1e9]


@pytest.mark.parametrize(("interval", "dimension"), [(1, 4), (2, 3), (5, 3)])
def test_the_papers_measures_at_a_dimension_that_the_length_supports(interval, dimension):
    depth = (10 + WANDER).round(2)[::interval]
    hold, record = holds(depth, TIME[::interval])[0], depth[: 180 // interval]
    assert (hold["entropy"], hold["complexity"]) == ordpy.complexity_entropy(record, dx=dimension)
    assert (hold["dimension"], hold["variance"]) == (dimension, pytest.approx(record.var()))
    assert 0 < hold["tie_share"] < 1


def test_the_fastest_ascent_needs_no_fine_sampling():
    assert fastest_ascent(Dive(np.array([0, 60, 80, 200.0]), np.array([20, 20, 10, 4.0]))) == 0.35


@pytest.mark.parametrize("period", [13.3, 19.8, 24.8, 31.5, 42.0])
@pytest.mark.parametrize("interval", [1, 4])
def test_a_cycle_between_two_periods_that_are_tried_has_its_true_size(period, interval):
    depth = 10 + WANDER / 2 + 0.19 * np.sin(2 * np.pi * TIME / period)
    for hold in holds(depth[::interval], TIME[::interval]):
        assert (hold["peak_to_peak"], hold["period"]) == pytest.approx((0.38, period), rel=0.03)


@pytest.mark.parametrize(("seconds", "verdict"), [(30, "rhythm"), (60, "untestable")])
@pytest.mark.parametrize("interval", [1, 2])
def test_a_frozen_sensor_gives_no_wrong_size(seconds, verdict, interval):
    depth = (10 + 0.91 * np.sin(2 * np.pi * TIME / 19.8)).round(2)
    depth[60 : 60 + seconds] = depth[60]
    hold = holds(depth[::interval], TIME[::interval])[0]
    assert hold["verdict"] == verdict
    assert hold.get("peak_to_peak", 1.82) == pytest.approx(1.82, rel=0.02)


def test_a_calm_diver_on_a_coarse_logger_is_not_taken_for_a_frozen_sensor():
    depth = (10 + TIME / 900 + 0.1 * np.sin(TIME / 50)).round(1)
    assert {hold["verdict"] for hold in holds(depth)} == {"none"}


def test_a_csv_with_no_unit_of_depth_is_untested_until_it_has_one(tmp_path):
    feet = (10 + 0.06 * np.sin(TIME / 4) + WANDER / 2) / 0.3048
    rows = "".join(f"{time:g},{depth:.2f}\n" for time, depth in zip(TIME, feet, strict=True))
    (tmp_path / "log.csv").write_text(f"time,depth\n{rows}")
    for unit, status in (None, "untested"), ("ft", "tested"), ("m", "flagged"):
        row, _ = screened(*read_dives(tmp_path / "log.csv", depth_unit=unit))
        assert (row["status"], row["samples"]) == (status, 600)
        assert ("dives.depth_unit" in row["note"]) == (unit is None)


@pytest.mark.parametrize("days", [[1], range(1, 10), range(9, 0, -1)], ids=["one", "nine", "back"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Time,Depth,Duration,Site", "2026-05-0{},{}:15,18.5,45,Reef"),
        ("Date;Time;Depth (m);Site", "0{}.05.2026;{}:15:00;18,5;Reef"),
        ("Date time,Depth", "2026-05-0{} {}:15,18.5"),
    ],
)
def test_a_logbook_with_a_dive_to_a_row_is_refused_as_such(tmp_path, days, header, row):
    rows = [row.format(day, hour) for day in days for hour in (10, 12, 15)]
    (tmp_path / "log.csv").write_text("\n".join([header, *rows]))
    with pytest.raises(InputError, match="list of dives"):
        read_dives(tmp_path / "log.csv")
