import math
from itertools import product

import pytest

from porpoise import InputError
from porpoise.claims.catalogue import KINDS, Source, id_of, kind_of, source_of
from porpoise.claims.claim import Claim
from porpoise.claims.claims_file import read_claims
from porpoise.claims.tally import are_the_papers
from porpoise.files.netcdf import Result
from project import ROOT, drop_trailing_zeros, replace_once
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
    compare = script("report/claims")["compare"]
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
        ("1.5951", "hover", "claims.tsv:2: printed is 'hover'"),
        ("open_loop.D1.stiffness", "divers.D1.regime", "claims.tsv:2: .* allowed: a word"),
        ("\tgamma", '\t"gamma', 'claims.tsv:3: a cell opens with a " that is not closed'),
        ("meaning\n", "meaning\ttolerance\nx\t1\tm\t\t1%\n", "claims.tsv:2: tolerance is '1%'"),
        ("meaning\n", "meaning\ttolerance\nx\t1\tm\t\t-1\n", "claims.tsv:2: tolerance is '-1'"),
    ],
)
def test_faulty_claims(folder, old, new, message):
    replace_once(folder / "claims.tsv", old, new)
    with pytest.raises(InputError, match=message):
        read_claims(folder / "claims.tsv")


def test_a_table_that_would_compare_nothing_is_refused(folder):
    (folder / "claims.tsv").write_text("id\tprinted\tunit\tmeaning\nx\tnone\tm\t\n")
    with pytest.raises(InputError, match="would compare nothing"):
        read_claims(folder / "claims.tsv")


def test_a_tolerance_overrules_the_digits():
    claim = Claim("id", "16", "m", "", tolerance="0.0005")
    assert [claim.status(value) for value in (16.0004, 16.0006)] == ["match", "differs"]


def test_values_that_equal_the_papers_keep_its_digits_and_are_still_the_paper(folder):
    file = folder / "claims.tsv"
    drop_trailing_zeros(file)
    assert "\t0\t1\tsemi-elasticity, identically zero" in file.read_text()
    assert read_claims(file) == read_claims(ROOT / "config/claims.tsv")
    assert are_the_papers(read_claims(file))


def test_any_other_value_is_judged_by_its_digits_and_is_not_the_paper(folder):
    replace_once(folder / "claims.tsv", "9.958e-05", "9.96E-05")
    claims = read_claims(folder / "claims.tsv")
    (rounded,) = (claim for claim in claims if claim.id == "early_warning.first.variance")
    assert [rounded.status(value) for value in (9.964e-5, 9.966e-5)] == ["match", "differs"]
    assert not are_the_papers(claims)


def test_the_papers_values_with_a_wider_tolerance_are_not_the_paper():
    first, *rest = read_claims(ROOT / "config/claims.tsv")
    assert are_the_papers([first._replace(tolerance="5E-05"), *rest])
    assert not are_the_papers([first._replace(tolerance="0.1"), *rest])


def test_the_catalogue_has_each_of_the_papers_numbers_with_its_digits():
    for claim in read_claims(ROOT / "config/claims.tsv"):
        kind = kind_of(claim.id)
        assert (kind.unit, kind.meaning) == (claim.unit, claim.meaning)
        assert kind.precision.tolerance(claim.printed) == claim.allowed


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("open_loop.Dr. No.rate", "open_loop.nc:rate[Dr. No]"),
        ("stability_chart.short.period", "stability_chart.nc:quoted_period[short]"),
        ("stability_chart.short.own_period", "stability_chart.nc:period[short]"),
        ("complexity.sine.entropy", "complexity.nc:reference_entropy[sine]"),
        ("complexity.ramp_end.delay", "complexity.nc:delay[last]"),
        ("laws.v1/2.Dr. No.period", "laws.nc:period[v1.2, Dr. No]"),
        # These are in no catalogue, but a user's own row may have them.
        ("complexity.sine.tie_share", "complexity.nc:reference_tie_share[sine]"),
        ("complexity.ramp_end.tie_share", "complexity.nc:ramp_tie_share[last]"),
        ("early_warning.first.predicted_rate", "early_warning.nc:predicted_rate[first]"),
        ("robustness.loud.hover_entropy", "robustness.nc:hover_entropy[last]"),
        ("regimes.hover.period", "regimes.nc:period[hover]"),
        ("sensitivity.critical_delay.delay", "sensitivity.nc:critical_delay[delay]"),
        ("sensitivity.baseline_critical_delay", "sensitivity.nc:baseline_critical_delay"),
    ],
)
def test_where_an_id_leads(name, source):
    assert str(source_of(name)) == source


def test_every_name_gets_an_id_that_leads_back_to_it():
    names = ["short", "long", "sine", "white_noise", "ramp_end", "a", "a.b", "b.a", ".", "{diver}"]
    names += ["own_period", "short.own_period", "{law}", "=x", "'=x", " a "]
    for kind in KINDS:
        if kind.of_each_diver:
            for places in product(names, repeat=2 if kind.of_each_law else 1):
                source = Source(kind.result, kind.variable, places)
                assert (source_of(id_of(source)), kind_of(id_of(source))) == (source, kind)
