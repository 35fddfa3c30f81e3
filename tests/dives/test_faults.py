"""A log with a fault keeps its good samples, and each rule spares the dives that resemble it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from porpoise import InputError, read_dives
from porpoise.dives.profile import Samples
from project import ROOT
from synthetic_dives import fit_file
from synthetic_faults import FAULTS as RANDOM_FAULTS
from synthetic_faults import gap_at_depth, random_log, two_dives_an_hour_apart

FAULTS = ROOT / "tests/dives/samples/faults"


@pytest.mark.parametrize(
    ("name", "samples", "deepest", "note"),
    [
        ("dctool.xml", 301, 18, "m is assumed"),
        ("dctool_no_root.xml", 301, 18, "m is assumed"),
        ("one_zero_at_stop.csv", 3700, 18, "are left out: 1"),
        ("one_step.csv", 2191, 25, "its depth jumps"),
        ("gap_at_depth.csv", 950, 18, "a gap of over 10 minutes at depth"),
        ("spike_second_sample.csv", 600, 18, "are left out: 1"),
        ("sentinel_second_sample.csv", 600, 18, "are left out: 1"),
        ("two_bad_first.csv", 599, 18, "are left out: 2"),
        ("two_bad_last.csv", 599, 18, "are left out: 2"),
        ("stuck_90s.csv", 556, 18, "are left out: 45"),
        ("two_zeros_at_stop.csv", 1200, 18, "are left out: 2"),
        ("second_computer_freedive.ssrf", 301, 18, ""),
        ("upper_case.uddf", 301, 18, ""),
        ("scuba_drills.fit", 453, 6, ""),
    ],
)
def test_it_is_read_as_one_dive(name, samples, deepest, note):
    (dive,) = read_dives(FAULTS / name)
    assert (dive.time.size, dive.depth.max()) == (samples, pytest.approx(deepest, abs=0.01))
    assert note in dive.note if note else not dive.note


@pytest.mark.parametrize(
    ("content", "missing"),
    [
        ((FAULTS / "profile_with_max_depth.csv").read_text(), "time or depth"),
        ((FAULTS / "no_depth_column.csv").read_text(), "depth"),
        ("time (s),z,Max Depth\n0,1,9\n1,2,9\n", "depth"),
        ("t;depth (m)\n0;1\n1;2\n", "time"),
        ("Tiefe\n0,5\n1,5\n2,5\n", "time"),
    ],
    ids=range(5),
)
def test_the_missing_column_is_named(read, content, missing):
    with pytest.raises(InputError, match=f"no {missing} column was found") as caught:
        read(content)
    assert all(f"dives.{name}_column" in str(caught.value) for name in missing.split(" or "))
    assert "list of dives" not in str(caught.value)


def test_a_list_of_dives_is_called_one_before_any_advice_on_columns(read):
    with pytest.raises(InputError, match=r"log: .*list of dives.*depth_column"):
        read("dive number,date,time,maxdepth [m]\n1,2020-01-01,09:00,12\n")


def test_two_depths_are_refused_in_the_header_but_not_in_a_line_above_it(read):
    (dive,) = read("Depth,max 5,Depth,mean 3\ntime (s),depth (m)\n0,1\n10,3\n20,5\n30,3\n")
    assert dive.depth.tolist() == [1, 3, 5, 3]
    with pytest.raises(InputError, match=r"two columns.*depth"):
        read("time,depth,depth\n0,1,1\n10,3,3\n")


def test_the_files_own_word_comes_before_a_guess_which_is_called_one(read):
    own_word = read_dives(FAULTS / "snorkel.fit")[0].note
    assert "breath-hold" in own_word
    assert "guess" not in own_word
    drills = [0, 3, 6, 3, 0] * 3
    assert "guess" in read(fit_file(drills))[0].note
    assert [read(fit_file(drills, sport))[0].depth.size for sport in (53, 54, 55)] == [15] * 3


def test_the_scuba_computer_is_read_in_either_place(read):
    text = (FAULTS / "second_computer_freedive.ssrf").read_text().replace(" dctype='Freedive'", "")
    assert read(text.replace("model='A'", "dctype='Freedive'"))[0].time.size
    assert "breath-hold" in read(text.replace("model=", "dctype='Freedive' model="))[0].note


def test_several_dives_with_no_root(read):
    text = (FAULTS / "dctool_no_root.xml").read_text()
    dives = read(f"<?xml version='1.0'?>\n<!-- mine -->{text}{text.upper()}")
    assert [dive.time.size for dive in dives] == [301, 301]
    with pytest.raises(InputError, match="cut short"):
        read(text + text[:999])


def dives_of(time, depth):
    samples = Samples()
    for point in zip(time, depth, strict=True):
        samples.add(*point)
    return [part.cleaned() for part in samples.split_at_surface()]


@pytest.mark.parametrize(
    ("corners", "lost"),
    [
        ({900: 15, 901: 25, 910: 25, 960: 15}, 0),  # a sensor catches up, and the diver ascends
        ({900: 15, 901: 25, 1100: 24, 1101: 15}, 0),  # two steps, minutes apart
        ({900: 15, 901: 25, 1100: 25, 1101: 15}, 200),  # one value between them: it is stuck
        ({900: 15, 903: 9, 906: 15}, 0),  # a very fast diver
        ({900: 15, 901: 25, 940: 24, 941: 0, 942: 24}, 1),  # a step, and then a false zero
        ({900: 15, 901: 0, 902: 15, 930: 15, 931: 0, 932: 15}, 2),
        ({900: 15, 901: 0, 1020: 0, 1021: 12}, 120),
        ({900: 15, 901: 655, 902: 0, 903: 99, 904: 15}, 3),
        ({2970: 9, 2971: 2}, 0),  # it catches up just before the end
    ],
    ids=str,
)
def test_only_a_short_or_constant_excursion_is_left_out(corners, lost):
    corners = dict(sorted(({0: 0, 90: 15, 2800: 15, 3000: 0} | corners).items()))
    time = np.arange(3001.0)
    (dive,) = dives_of(time, np.interp(time, [*corners], [*corners.values()]))
    assert dive.time.size == time.size - lost


@pytest.mark.parametrize(
    ("depths", "count"),
    [([1.6, 9, 9, 9, 9, 1.5], 2), ([4, 9, 9, 9, 9, 4], 2), ([0, 9, 9, 9, 9, 9], 2), ([3] * 6, 1)],
    ids=["logs only under water", "coarse", "cut short", "gap at a stop"],
)
def test_a_gap_splits_a_record_if_the_diver_was_at_the_surface(depths, count):
    time = 30 * np.arange(6)
    assert len(dives_of([*time, *time + 4000], depths * 2)) == count


def test_nobody_stays_down_for_a_day():
    dives = read_dives(FAULTS / "two_dives_a_day_apart.csv")
    assert [(dive.time.size, dive.depth.max()) for dive in dives] == [(241, 18), (241, 18)]


def test_a_spike_at_the_surface_neither_joins_two_dives_nor_makes_a_third():
    time = np.arange(0.0, 5000, 2)
    depth = np.interp(time % 2500, [0, 100, 1300, 1500], [0, 18, 17, 0])
    depth[time == 2000] = 60
    assert [dive.depth.max().round() for dive in dives_of(time, depth)] == [18, 18]


def test_a_sentinel_beside_a_gap_costs_only_itself():
    time = np.append(np.arange(100.0), np.arange(1000, 1100))
    depth = 15 + np.sin(time / 5)
    depth[100] = 655.35
    (dive,) = dives_of(time, depth)
    assert dive.time.tolist() == np.delete(time, 100).tolist()


def test_a_profile_that_is_drawn_from_waypoints_has_no_gap(read):
    (dive,) = read("time (s),depth (m)\n0,0\n60,18\n2400,18\n2460,5\n2640,5\n2700,0\n")
    assert (dive.time.size, dive.note) == (6, "")
    stops = [(1, 30), *((minute, 52 - minute) for minute in range(25, 53))]
    samples = "".join(f"<sample time='{at}:00 min' depth='{depth} m'/>" for at, depth in stops)
    computer = f"<divecomputer model='planned dive'>{samples}</divecomputer>"
    (dive,) = read(f"<divelog><dives><dive>{computer}</dive></dives></divelog>")
    assert "not recorded" in dive.note


def test_a_record_that_is_all_jumps_is_kept_whole_with_a_note():
    depth = np.tile([10.0, 30.0], 2500)
    (dive,) = dives_of(np.arange(depth.size), depth)
    assert dive.depth.size == depth.size
    assert "faulty" in dive.note


@pytest.mark.parametrize("fault", RANDOM_FAULTS, ids=lambda fault: fault.__name__)
def test_random_faults_cost_exactly_the_faulty_samples(fault):
    for seed in range(30):
        log = random_log(fault, seed)
        dives = dives_of(log.time, log.depth)
        assert len(dives) == log.dives, seed
        kept = np.concatenate([dive.depth for dive in dives])
        assert kept.tolist() == log.depth[log.sound].tolist(), seed
        notes = " ".join(dive.note for dive in dives)
        assert ("left out" in notes) == (not log.sound.all()), seed


@pytest.mark.parametrize("pause", [two_dives_an_hour_apart, gap_at_depth])
def test_a_coarse_loggers_pause_is_told_from_a_gap(pause):
    for seed in range(60):
        log = random_log(pause, seed, intervals=(20, 30, 60))
        assert len(dives_of(log.time, log.depth)) == log.dives, seed


@settings(max_examples=150)
@given(
    st.sampled_from(["zeros", "spike", "stuck", "step", "gap"]),
    st.sampled_from([1, 2, 5, 10]),
    st.floats(8, 40),
    st.floats(0.05, 0.93),
    st.integers(0, 999),
)
def test_one_fault_loses_no_sample_but_the_faulty_ones(kind, interval, deepest, place, seed):
    random, time = np.random.default_rng(seed), np.arange(0.0, 3001, interval)
    corners = [0, 140, 900, 1300, 2400, 2650, 2900, 3000], [0, deepest, deepest, 7, 12, 5, 5, 0]
    true = np.interp(time, *corners) + 0.4 * np.sin(time / 3) * np.sin(np.pi * time / 3000)
    depth, first = true.copy(), int(place * time.size)
    faulty = slice(first, first + int(random.integers(1, 6)))
    if kind in ("zeros", "spike"):
        depth[faulty] = 0 if kind == "zeros" else random.uniform(90, 700)
    elif kind == "stuck":
        depth[first : first + 150 // interval] = depth[first]
    elif kind == "step":
        depth[first:] += random.uniform(5, 30)
    else:
        time[first:] += random.uniform(601, 7200)
    (dive,) = dives_of(time, depth)
    good = time if kind in ("step", "gap") else time[depth == true]
    assert np.isin(good, dive.time).all()
    if kind == "spike" or (kind == "zeros" and true[first - 1] > 3.5 + 2 * interval):
        assert dive.time.size == good.size
