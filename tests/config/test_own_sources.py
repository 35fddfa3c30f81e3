"""A claim's own source: which cells are one, and the value that each names."""

import math

import numpy as np
import pytest
import xarray

from porpoise import InputError
from porpoise.claims.accept import accepted, what_was_left
from porpoise.claims.claims_file import read_claims_file
from porpoise.claims.lookup import read_claimed
from porpoise.claims.own_sources import look_up, parse_source
from porpoise.files import netcdf

TABLE = "law\tdiver\tgain\tkind\npd\tThin\t0.25\thover\npd\tDry, old\t\tn/a\n'=x\t5.0\t-3\tlost\n"


@pytest.fixture
def results(tmp_path):
    """A table and a NetCDF file as a study's own rules might write them."""
    (tmp_path / "gains.tsv").write_text(TABLE)
    delay = [[3.356996, 2, 4], [5, 6, math.nan]]
    coordinates = {"diver": ["Thin", "last"], "depth": np.array([1e-17, 1 / 3, 5])}
    variables = {"delay": (("diver", "depth"), delay, {"units": "s"}), "count": 7}
    xarray.Dataset(variables, coordinates).to_netcdf(tmp_path / "mine.nc")
    netcdf.write(netcdf.Result(), tmp_path / "open_loop.nc")
    return tmp_path


def found(folder, cell):
    source = parse_source(cell)
    return look_up(source, folder / source.file)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("mine.nc:delay[Thin, 5]", 4),
        ("mine.nc:delay[Thin,0]", 3.356996),
        ("mine.nc:delay[first, 0.333333]", 2),
        ("mine.nc:delay[last, first]", 5),
        ("mine.nc:delay[last, last]", math.nan),
        ("mine.nc:count", 7),
        ("gains.tsv:gain[pd, Thin]", 0.25),
        ("gains.tsv:kind[pd, Thin]", "hover"),
        ("gains.tsv:gain[pd, Dry, old]", math.nan),
        ("gains.tsv:gain[=x]", -3),
        ("gains.tsv:gain[last, 5]", -3),
    ],
)
def test_the_value_that_a_source_names(results, cell, value):
    assert found(results, cell).fault == ""
    assert found(results, cell).value == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    ("cell", "what_there_is"),
    [
        ("mine.nc:delay[Thin, 1]", "0, 0.333333, 5"),  # a number is never an index
        ("mine.nc:delay[Thin, 0.3333]", "0.333333"),
        ("mine.nc:delay[5, Thin]", "Thin, last"),
        ("mine.nc:delay[Thin]", "depth"),
        ("mine.nc:delay[Thin, 5, 1]", "[diver, depth]"),
        ("mine.nc:dealy[Thin, 5]", "delay, count"),
        ("gains.tsv:gain[pd]", "no one row"),
        ("gains.tsv:gian[pd, Thin]", "law, diver, gain"),
        ("gains.tsv:kind[pd, Dry, old]", "'n/a'"),
        ("none.nc:x", "cannot be read"),
    ],
)
def test_a_source_that_names_nothing_says_what_there_is(results, cell, what_there_is):
    assert what_there_is in found(results, cell).fault


def claims_with(folder, *rows):
    lines = ["id\tprinted\tunit\tmeaning\tSource", *("\t".join(row) for row in rows)]
    (folder / "claims.tsv").write_text("\n".join(lines))
    return read_claims_file(folder / "claims.tsv")


def test_accept_records_six_digits_and_keeps_remarks_and_rows_that_name_nothing(results):
    old = claims_with(
        results,
        ("empty", "", "", "", "mine.nc:delay[Thin, 0]"),
        ("placeholder", "0", "", "", "mine.nc:delay[Thin, 0]"),
        ("own digits", "1.00", "s", "", "mine.nc:delay[Thin, 0]"),
        ("word", "", "", "", "gains.tsv:kind[pd, Thin]"),
        ("slip", "2.5", "", "", "mine.nc:delay[Thn, 0]"),
        ("cited", "1", "m", "", "Herho et al., p. 3: table 2"),
    )
    values = read_claimed(old.claims, [results / "open_loop.nc"], [], ["mine.nc", "gains.tsv"])
    new = accepted(old, values)
    new.write(results / "claims.tsv")
    rows = [line.split("\t") for line in (results / "claims.tsv").read_text().splitlines()[1:]]
    assert [row[1] for row in rows] == ["3.35700", "3.35700", "3.36", "hover", "2.5", "none"]
    assert rows[0][2] == "s"
    assert rows[-1][4] == "Herho et al., p. 3: table 2"
    (left,) = what_was_left(old.claims, values)
    assert "slip" in left
    assert "Thin, last" in left


def test_neither_a_gap_nor_a_whole_number_leaves_a_wide_tolerance(results):
    gap = "gap", "", "", "", "mine.nc:delay[last, last]"
    old = claims_with(results, gap, ("whole", "0", "", "", "mine.nc:delay[Thin, 5]"))
    values = read_claimed(old.claims, [results / "open_loop.nc"], [], ["mine.nc"])
    recorded = [(row.claim.printed, row.claim.tolerance) for row in accepted(old, values).rows]
    assert recorded == [("none", ""), ("4.00000", "0.000005")]


def test_our_own_tables_have_the_catalogues_units(tmp_path):
    (tmp_path / "laws.tsv").write_text("law\tdiver\tdeep_margin\npaper\tD1\t40.78\n")
    assert found(tmp_path, "laws.tsv:deep_margin[paper, D1]").unit == "m"


@pytest.mark.parametrize("end", ["last", "-1"])
def test_a_row_that_is_copied_from_the_results_is_the_catalogues(tmp_path, end):
    row = "bifurcation.last_delay", "5.7", "", "", f"bifurcation.nc:delay[{end}]"
    assert claims_with(tmp_path, row).own_files == []


@pytest.mark.parametrize(
    ("claim_id", "cell"),
    [("divers.D1.period", "mine.nc:count"), ("mine", "claims.tsv:computed[divers.D1.period]")],
)
def test_a_source_cannot_take_an_id_of_ours_or_name_the_comparison(tmp_path, claim_id, cell):
    with pytest.raises(InputError, match=r"claims\.tsv:2: "):
        claims_with(tmp_path, (claim_id, "1", "", "", cell))
