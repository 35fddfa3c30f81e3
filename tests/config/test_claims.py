import math

import pytest

from porpoise import InputError
from porpoise.netcdf import Result
from porpoise.paper.lookup import locate
from porpoise.paper.printed import Claim, read_claims
from project import ROOT, replace_once
from scripts_in_process import script


@pytest.mark.parametrize(
    ("printed", "computed", "status"),
    [
        ("1.5951", 1.595149, "match"),
        ("1.5951", 1.595151, "differs"),
        ("1.5951", 1.595049, "differs"),
        ("15.000", 15.0006, "differs"),
        ("15", 15.4, "match"),
        ("2.29e-11", 2.294e-11, "match"),
        ("2.29e-11", 2.296e-11, "differs"),
        ("0.0000000000", 6e-11, "differs"),
        ("-0.5", 0.5, "differs"),
        ("1.0", math.nan, "missing"),
        ("1.0", math.inf, "missing"),
    ],
)
def test_a_match_is_within_half_a_unit_of_the_last_digit(printed, computed, status):
    assert Claim("id", printed, "1", "").status(computed) == status


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("open_loop.D2.neutral_gas", "match"),
        ("open_loop.D1.neutral_gas", "differs"),
        ("open_loop.D3.neutral_gas", "missing"),
        ("open_loop.D2.nothing", "missing"),
        ("open_loop.neutral_gas", "missing"),
        ("nowhere", "missing"),
    ],
)
def test_a_claim_is_found_by_label_and_put_in_its_own_unit(name, status):
    result = Result()
    result.axis("diver", ["D2", "D1"], "1", "diver")
    result.add("neutral_gas", "diver", [0.012, 0.004], "m3", "gas")
    compare = script("tables/claims")["compare"]
    assert compare(Claim(name, "12.0", "L", ""), {"open_loop": result})["status"] == status
    with pytest.raises(InputError, match="unit 'kg'"):
        compare(Claim("open_loop.D2.neutral_gas", "12.0", "kg", ""), {"open_loop": result})


def test_claims_saved_by_a_spreadsheet(folder):
    file = folder / "claims.tsv"
    file.write_text(file.read_text() + "\t\t\t\n", encoding="utf-16", newline="\r\n")
    assert read_claims(file) == read_claims(ROOT / "config" / "claims.tsv")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.5951", "1,5951", "claims.tsv:2: printed is '1,5951'"),
        ("D1.authority", "D1.stiffness", "claims.tsv:3: open_loop.D1.stiffness is repeated"),
        ("id\t", "id;", "separated by tabs"),
    ],
)
def test_faulty_claims(folder, old, new, message):
    replace_once(folder / "claims.tsv", old, new)
    with pytest.raises(InputError, match=message):
        read_claims(folder / "claims.tsv")


def test_a_claim_may_name_a_diver_with_a_dot():
    assert locate("open_loop", "Dr. No.rate") == ("rate", "Dr. No")
