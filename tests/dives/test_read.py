import bz2
import csv
import gzip
import os

import numpy as np
import pytest
from fit_tool.profile.profile_type import SubSport

from porpoise import InputError, read_dives
from porpoise.validation import limits
from project import ROOT
from synthetic_dives import fit_file

SAMPLES = ROOT / "tests/dives/samples"
with (SAMPLES / "expected.tsv").open() as table:
    EXPECTED = [*csv.DictReader(table, delimiter="\t")]
READ = sorted({row["file"] for row in EXPECTED} - {"shearwater_ms.xml"})


@pytest.mark.parametrize("name", READ)
def test_sample(name):
    rows = [row for row in EXPECTED if row["file"] == name]
    for dive, row in zip(read_dives(SAMPLES / name), rows, strict=True):
        assert dive.samples_read == int(row["samples_with_depth"])
        assert dive.time.size == int(row["samples_with_rising_time"])
        if dive.time.size:
            assert np.ptp(dive.time) == float(row["duration_s"])
            assert dive.depth.max() == pytest.approx(float(row["max_depth_m"]), abs=5e-4)
            assert dive.time[0] <= 15  # and so no time of day
        else:
            assert dive.note.startswith("no dive")


@pytest.mark.parametrize("name", ["decimal_comma_tabs.csv", "namespaced_two_dives.uddf"])
def test_any_encoding_line_ending_or_compression(read, name):
    text, expected = (SAMPLES / name).read_text(), read_dives(SAMPLES / name)[-1]
    saved = [text.replace("\n", "\r\n").encode(code) for code in ("utf-16", "utf-8-sig", "cp1252")]
    for content in *saved, bz2.compress(saved[0]), gzip.compress(saved[1]):
        np.testing.assert_array_equal(read(content)[-1].depth, expected.depth)


@pytest.mark.parametrize(
    "text",
    [
        "Dive Time (s),Depth (m)\n0,2\n90,3.5\n",
        "time_s,max depth,depth_cm\n0,9,200\n90,9,350",
        "Time [min];Depth [m]\n0;2\n1,5;3,5\n",
        '# Mine\ntime (ms)|depth (m)\n0|2\n# Here\n45000|NA\n\n90000|"3,5"\n',
        "time\N{FULLWIDTH LEFT PARENTHESIS}s),depth (m)\n0,\N{FULLWIDTH DIGIT TWO}\n90,3.5\n",
        "Imperial Units,x\n-,-\nfalse,1\nTime (sec),Depth\n0,2\n90,3.5\n",
        "depth (m),time (s),a,b,c,\n1,1,1,1,1,\n1.0,0.0,2,3,4,\n2,0,7,7,7,\n3.5,90,7,7,7,\n",
        "time,depth\n(s),(m)\n0,2\n90,3.5\n",
        "timestamp,depth (m)\n2026-01-01T23:59:00Z,2\n2026-01-02T01:00:30+01:00,3.5\n",
        "timestamp (s),depth (m)\n1767225600,2\n1767225690,3.5\n",
        "time,depth (m)\n23:59:00,2\n00:00:30,3.5\n",
        "date,time,depth (m)\n1/2/2026,11:59:00 PM,2\n1/3/2026,12:00:30 AM,3.5\n",
        "date time,depth (m)\n01.02.2026 23:59:00,2\n02.02.2026 00:00:30,3.5\n",
    ],
)
def test_a_csv_by_its_format(read, text):
    (dive,) = read(text)
    assert (dive.time.tolist(), dive.depth.tolist(), dive.note) == ([0, 90], [2, 3.5], "")


def test_a_unit_is_never_assumed_in_silence(read, caplog):
    text = "Time,Depth\n0,10\n1,20\n"
    assert read(text)[0].note.count("is assumed") == 2
    assert "no unit of depth is given, so m is assumed; set dives.depth_unit" in caplog.text
    (dive,) = read(text, time_unit="min", depth_unit="ft")
    assert (dive.time[1], dive.depth[0], dive.note) == (60, 3.048, "")
    assert read("Time (s),Depth (m)\n0,10\n1,20\n", depth_unit="ft")[0].depth[0] == 10
    assert "read as minutes:seconds" in read("Time,Depth (m)\n9:10,10\n9:11,20\n")[0].note


def test_columns_can_be_named(read):
    (dive,) = read("t,depth,z (ft)\n0,1,10\n5,1,20\n", time_column="T", depth_column="z")
    assert dive.depth.tolist() == [3.048, 6.096]


LAUGHS = '<!DOCTYPE uddf [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><uddf>&b;</uddf>'


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 99, "kind is unknown"),
        ("x" * 99_999, "kind is unknown"),
        ("dive number,date,time,maxdepth [m]\n1,2020-01-01,09:00,12\n", "a list of dives"),
        ("1,2,3\n4,5,6\n", "set dives.time_column"),
        ("time,depth,depth\n0,1,2\n", "two columns named depth"),
        ("Imperial Units,x\nmaybe,1\ntime,depth\n0,2\n", "neither TRUE nor FALSE"),
        ("time,depth (mbar)\n0,1093\n", "unit is none of"),
        ("time,depth\n0,2,5\n1,2,6\n", "commas mark decimals"),
        ("time,depth,warmth\n0,12,20\n1,1", "cut short"),
        ((SAMPLES / "garmin_gaps.fit").read_bytes()[:4000], "cut short"),
        ((SAMPLES / "logbook.ssrf").read_bytes()[:9000], "cut short"),
        (bz2.compress(b"time,depth\n0,1\n")[:30], "cut short"),
        ((SAMPLES / "shearwater_ms.xml").read_bytes(), "Convert it with Subsurface"),
        ("<uddf><a></b></uddf>", "damaged at line 1"),
        ("<uddf>" + "<a>" * 999, "nested"),
        ("<uddf/>", "contains none"),
        (LAUGHS, "declares entities"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 28 else "",
)
def test_a_file_is_refused_by_name_with_the_reason(read, content, reason):
    with pytest.raises(InputError, match=f"log: .*{reason}"):
        read(content)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("0,1093\n1,1699", "implausible"),
        ("0,-1\n1,-30", "positive downward"),
        ("0,0\n1,0.2", "never 1 m deep"),
        ("2,5\n1,6\n0,7", "time runs backward"),
        ("0,5\n1,deep\n2,7", "cannot be read"),
        ("0,5\n86400,6", "too far apart"),
        ("9:10,5\n9:10,6\n9:10,7\n9:11,8\n9:11,7\n9:11,6", "has no seconds"),
    ],
)
def test_a_dive_that_cannot_be_used_says_why(read, rows, reason):
    (dive,) = read(f"time (s),depth (m)\n{rows}\n")
    assert (dive.time.size, reason in dive.note) == (0, True)


def test_a_breath_hold_session_is_skipped_marked_or_not(read):
    descent = [0, 5, 10, 5, 0]
    assert read(fit_file(descent))[0].depth.tolist() == descent
    for content in fit_file(descent, SubSport.APNEA_DIVING), fit_file(descent * 4):
        assert "breath-hold" in read(content)[0].note


def test_a_damaged_fit_file_never_passes_for_a_sound_one(read):
    sound, random = fit_file([0, 5, 10, 5, 0]), np.random.default_rng(0)
    for place in range(12, len(sound)):
        damaged = bytearray(sound)
        damaged[place] ^= int(random.integers(1, 256))
        try:
            note = read(bytes(damaged))[0].note
        except InputError as error:
            note = str(error)
        assert note


def test_limits(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="limit of 20,000 dives"):
        read("<dives>" + "<dive/>" * 10**6)
    os.truncate(tmp_path / "log", limits.MAX_LOG_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200,000,000 bytes"):
        read_dives(tmp_path / "log")
    monkeypatch.setattr(limits, "MAX_LOG_BYTES", 1000)
    with pytest.raises(InputError, match="once unpacked"):
        read(gzip.compress(bytes(1001)))
