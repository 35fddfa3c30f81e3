"""Logs as programs export them: archives, other XML, and values that could be misread."""

import gzip
import io
import lzma
import re
import zipfile

import numpy as np
import pytest

from porpoise import InputError, read_dives
from porpoise.validation import limits
from project import ROOT
from synthetic_dives import fit_file

EXPORTS = ROOT / "tests/dives/samples/exports"
ONE, TWO = [(600, 18)], [(600, 18), (400, 12)]
FIT = fit_file([0, 2, 4, 2, 0])


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("macdive_metric.xml", TWO, ""),
        ("macdive_imperial.xml", TWO, ""),
        ("libdivecomputer.xml", ONE, "m is assumed"),
        ("garmin_export.zip", ONE, ""),
        ("logbook.ssrf.xz", ONE, ""),
        ("two_units_in_cell.csv", ONE, "in two units"),
        ("thousands_commas.csv", [(2380, 10.99)], "',' is read as a thousands separator"),
        ("developer_depth_feet.fit", ONE, "developer field, in ft"),
        ("dropout_spike.csv", ONE, "no diver could swim to are left out: 2"),
        ("chained_two_dives.fit", TWO, ""),
        ("logger_two_dives.csv", TWO, "the record is split"),
    ],
)
def test_each_export_is_read(name, expected, note):
    dives = read_dives(EXPORTS / name)
    found = [(dive.time[-1], dive.depth.max()) for dive in dives]
    np.testing.assert_allclose(found, expected, atol=0.015)  # a tenth of a foot is 0.03 m
    assert all(note in dive.note if note else not dive.note for dive in dives)


def zipped(members, **options):
    with zipfile.ZipFile(file := io.BytesIO(), "w", **options) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_zip_of_several_logs(read):
    members = {"notes.json": "{}", "trip/": "", "trip/a.fit": FIT, "__MACOSX/trip/._a.fit": "\0"}
    members |= {".DS_Store": "\0", "b.zip": zipped({"b.fit.gz": gzip.compress(FIT)})}
    first, second, unread = read(zipped(members))
    assert first.depth.tolist() == second.depth.tolist() == [0, 2, 4, 2, 0]
    assert re.match(r"file 1 .*JSON", unread.note)


@pytest.mark.parametrize(
    ("limit", "value"), [("LOG_BYTES", 5000), ("DIVES", 2), ("LOG_SAMPLES", 10)]
)
def test_the_limits_count_all_members_together(read, monkeypatch, limit, value):
    member = b"time (s),depth (m)\n0,1\n1,2\n2,3\n3,2\n4,1".ljust(2000, b"\n")
    monkeypatch.setattr(limits, f"MAX_{limit}", value)
    assert len(read(zipped(dict.fromkeys("ab", member)))) == 2
    with pytest.raises(InputError, match=f"limit of {value:,} "):
        read(zipped(dict.fromkeys("abc", member)))


def test_a_damaged_archive_gives_an_input_error_or_its_true_content(read):
    for sound in zipped({"a.fit": FIT}, compression=zipfile.ZIP_DEFLATED), lzma.compress(FIT):
        for place in range(len(sound)):
            flipped = sound[:place] + bytes([sound[place] ^ 0xA5]) + sound[place + 1 :]
            for damaged in sound[:place], flipped:
                try:
                    depths = read(damaged)[0].depth.tolist()
                except InputError:
                    continue
                assert depths == [0, 2, 4, 2, 0]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ((EXPORTS / "suunto_app.json").read_bytes(), "JSON. Export the dives as FIT"),
        (b"SQLite format 3\0" + bytes(99), "SQLite"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "spreadsheet"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "spreadsheet"),
        (b"%PDF-1.4\n1,2\n3,4\n", "PDF"),
        ("<gpx/>", "GPX"),
        ("<!DOCTYPE html><p>", "web page"),
        ("<other/>", "XML, but not UDDF"),
        ("Dear Sam,\nthe dive was fine.\nSee you soon\n", "kind is unknown"),
        (zipped({}), "archive is empty"),
        (zipped({"a": FIT}, compression=zipfile.ZIP_BZIP2), "rare compression"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(FIT)))), "nested"),
        (f"<dives><dive note='{'x' * 3_000_000}", "for one tag or comment"),
        (f"<!--{'x' * 3_000_000}", "for one tag or comment"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_refusal_names_the_kind_and_gives_no_advice_on_columns(read, content, reason):
    with pytest.raises(InputError, match=reason) as caught:
        read(content)
    assert "column" not in str(caught.value)


SAMPLES = (
    "<sample><time>0</time><depth>2</depth></sample><sample><time>9</time><depth>4</depth></sample>"
)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ((EXPORTS / "apnoe.uddf").read_bytes(), "breath-hold"),
        ((EXPORTS / "freedive.ssrf").read_bytes(), "breath-hold"),
        *((fit_file([0, 2, 0], number), "breath-hold") for number in (56, 57, 121)),
        (f"<dives><dive><divemode>freedive</divemode>{SAMPLES}</dive></dives>", "breath-hold"),
        (f"<divelog><dives><dive invalid='1'>{SAMPLES}</dive></dives></divelog>", "invalid"),
        ("<dives><dive><profile><point t='0' d='2'/></profile></dive></dives>", "unknown form"),
        ("<divelog><dives><dive><sample d='2'/></dive></dives></divelog>", "unknown form"),
        (f"<dives><units>Other</units><dive>{SAMPLES}</dive></dives>", "neither Metric nor"),
        ((EXPORTS / "developer_depth_feet.fit").read_bytes().replace(b"ft\0", b"Pa\0"), "unit"),
        ("time (s),depth\n0,2 m / 30 ft\n9,3 m / 40 ft\n", "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_dive_is_skipped_with_its_true_reason(read, content, reason):
    (dive,) = read(content)
    assert (dive.time.size, reason in dive.note) == (0, True)


def test_a_snorkel_is_not_told_about_signs_and_xml_with_no_unit_says_so(read):
    assert read("time (s),depth (m)\n0,-0.02\n1,0.6\n")[0].note == "no dive: never 1 m deep"
    assert "positive downward" in read("time (s),depth (m)\n0,0\n9,-6\n")[0].note
    assert "m is assumed" in read(f"<dives><dive>{SAMPLES}</dive></dives>")[0].note


@pytest.mark.parametrize(
    ("header", "rows", "times", "depths"),
    [
        ("time (s);depth (m)", "990;2,125 1.000;2,5 1.010;3", [990, 1000, 1010], [2.125, 2.5, 3]),
        ("time (s);depth (m)", "999.5;2 1,000.5;3", [999.5, 1000.5], [2, 3]),
        ("time (s);depth (m)", "990;2 1'000;3", [990, 1000], [2, 3]),
        ("time (s);depth (m)", "0;2 1.333;2 2.667;2 4;3", [0, 1.333, 2.667, 4], [2, 2, 2, 3]),
        ("time (ms);depth (mm)", "1,000;2,100 2,000;2,300", [1, 2], [2.1, 2.3]),
    ],
)
def test_thousands_are_told_from_decimals(read, header, rows, times, depths):
    (dive,) = read("\n".join([header, *rows.split(), ""]))
    assert [*dive.time, *dive.depth] == pytest.approx([*times, *depths])


def test_unquoted_thousands_are_named(read):
    with pytest.raises(InputError, match=r"commas.*thousands"):
        read("time (s),depth (m),site\n990,12.5,Reef\n1,000,12.5,Reef\n")


@pytest.mark.parametrize(("place", "value"), [(0, 655.35), (slice(40, 45), 0), (-1, 6553.5)])
def test_a_dropout_is_left_out_wherever_it_is(read, place, value):
    depth = np.full(100, 18.0)
    depth[place] = value
    (dive,) = read("time (s),depth (m)\n" + "".join(f"{t},{z}\n" for t, z in enumerate(depth)))
    assert dive.depth.tolist() == [18] * np.count_nonzero(depth == 18)
    assert "no diver could swim" in dive.note


def test_a_recorder_that_logs_through_the_surface_interval_is_split_too(read):
    depth = np.interp(
        time := np.arange(0, 9000, 10),
        [0, 99, 500, 600, 8000, 8099, 8600, 8700],
        [0, 9, 9, 0, 0, 7, 7, 0],
    )
    rows = "".join(f"{t},{z:.1f}\n" for t, z in zip(time, depth, strict=True))
    dives = read(f"time (s),depth (m)\n{rows}")
    assert [(dive.depth.max(), dive.time[0], dive.time[-1] < 1000) for dive in dives] == [
        (9, 0, True),
        (7, 0, True),
    ]
