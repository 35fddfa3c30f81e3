"""What `porpoise accept` makes of a table, given the results. The command is tested elsewhere."""

import copy
import csv
import math
from decimal import Decimal

import pytest

from porpoise.claims.accept import accepted, what_changed
from porpoise.claims.claims_file import read_claims, read_claims_file
from porpoise.claims.lookup import read_results, value_of
from porpoise.config.figures import FIGURES
from project import ROOT, drop_trailing_zeros, replace_once

OWN_ROW = "sensitivity.baseline_critical_delay\t9.999\ts\tmine"


@pytest.fixture
def results(paper):
    files = [paper.path / f"results/{name}.nc" for name in FIGURES]
    return read_results([*files, paper.path / "results/divers.tsv"], ["D1", "D2", "D3", "D4"])


@pytest.fixture
def file(folder):
    return folder / "claims.tsv"


def accept(file, results):
    old = read_claims_file(file)
    new = accepted(old, results)
    new.write(file)
    return "\n".join(what_changed(old, new))


def rows_of(file):
    with file.open(encoding="utf-8", newline="") as opened:
        return {row["id"]: row for row in csv.DictReader(opened, delimiter="\t")}


def recorded(file, name):
    row = rows_of(file)[name]
    return row["printed"], row["tolerance"]


def numbers_in(file):
    return [claim for claim in read_claims(file) if not claim.is_word]


def append(file, *lines):
    file.write_text(file.read_text() + "".join(f"{line}\n" for line in lines))


def without_an_onset(results):
    lacking = copy.deepcopy(results)
    lacking["bifurcation"].variables["critical_delay"].values[...] = math.nan
    lacking["sensitivity"].variables["baseline_critical_delay"].values[...] = math.nan
    return lacking


def test_the_papers_rows_keep_their_digits_and_each_diver_gets_a_row(file, results):
    for old, new in ("1.5951", "7.0000"), ("9.958e-05", "1.000e-09"), ("D2.rate", "D9.rate"):
        replace_once(file, old, new)
    said = accept(file, results)
    assert "Changed 2: open_loop.D1.stiffness, early_warning.first.variance" in said
    assert said.endswith("the results lack them: open_loop.D9.rate")
    now = {(claim.id, claim.printed, claim.allowed) for claim in numbers_in(file)}
    for claim in read_claims(ROOT / "config/claims.tsv"):
        assert (claim.id, claim.printed, claim.allowed) in now
    assert recorded(file, "open_loop.D4.stiffness") == ("1.5951", "0.00005")
    assert recorded(file, "divers.D3.regime") == ("porpoising", "")
    assert recorded(file, "divers.D1.deep_margin") == ("40.784", "0.01")
    assert recorded(file, "divers.D1.critical_delay") == ("3.35700", "0.000005")
    assert recorded(file, "divers.D4.critical_delay") == ("0.653692", "5e-7")
    assert {claim.status(value_of(claim, results)) for claim in read_claims(file)} == {"match"}

    before = file.read_bytes()
    assert accept(file, results).endswith("No value has changed.")
    assert file.read_bytes() == before


def test_the_users_columns_and_rows_survive(file, results):
    header, *rows = file.read_text().splitlines()
    rows = [f"\t{row}" for row in [*rows, OWN_ROW]]
    rows[0] = f'"=1+1, ""quoted""\nand a second line"{rows[0]}\t\t no heading '
    file.write_text("\n".join([f"Remarks\t{header}", *rows, ""]))
    for _ in range(2):
        accept(file, results)
        first = rows_of(file)["open_loop.D1.stiffness"]
        assert first["Remarks"] == '=1+1, "quoted"\nand a second line'
        assert first[""] == " no heading "
        assert list(first)[:2] == ["Remarks", "id"]
        assert recorded(file, "sensitivity.baseline_critical_delay") == ("3.357", "0.0005")


def test_the_users_rows_outlast_a_time_without_their_values(file, results):
    append(file, OWN_ROW)
    replace_once(file, "\ttau_c", "\ttau_c\task Ann")
    accept(file, results)
    before = file.read_bytes()

    said = accept(file, without_an_onset(results))
    names = "bifurcation.critical_delay, sensitivity.baseline_critical_delay"
    assert f"marked none, until their values exist: {names}" in said
    assert "bifurcation.critical_delay" not in {claim.id for claim in read_claims(file)}
    assert f"Added 2: {names}" in accept(file, results)
    # `none` has no digits to keep, and a tolerance, which may be a wide one, does not show them.
    assert file.read_bytes() == before.replace(b"\t3.357\ts\tmine", b"\t3.35700\ts\tmine")


def test_a_row_of_the_users_own_about_one_diver_is_recorded_for_each(file, results):
    append(file, "stability_chart.D1.diver_theta\t0.00\t1\ttheta")
    accept(file, results)
    assert recorded(file, "stability_chart.D3.diver_theta") == ("0.44", "0.005")


def test_an_accepted_claim_keeps_its_tolerance_through_a_spreadsheet(file, results):
    results["envelope"].variables["deep_limit"].values[0] = 12.0
    accept(file, results)
    before = {claim.id: (Decimal(claim.printed), claim.allowed) for claim in numbers_in(file)}
    saved = file.read_bytes()

    drop_trailing_zeros(file)
    assert recorded(file, "envelope.D1.deep_limit") == ("12", "0.0005")
    assert {c.id: (Decimal(c.printed), c.allowed) for c in numbers_in(file)} == before
    accept(file, results)
    assert file.read_bytes() == saved


def test_digits_that_were_lost_come_back_and_digits_that_were_added_stay(file, results):
    replace_once(file, "1.5951", "2")
    replace_once(file, "4040.58", "4040.1234")
    replace_once(file, "3.8996\tL", "0.0039\tm3")
    accept(file, results)
    assert recorded(file, "open_loop.D1.stiffness") == ("1.5951", "0.00005")
    assert recorded(file, "open_loop.D1.authority")[1] == "0.00005"
    assert recorded(file, "open_loop.D1.neutral_gas") == ("0.0039", "0.00005")


def test_a_tolerance_that_the_user_set_stays_and_is_named(file, results):
    accept(file, results)
    replace_once(file, "\tbeta\t0.00005", "\tbeta\t0.02")
    results["open_loop"].variables["stiffness"].values[0] = 2.3456
    assert "wider tolerance for: open_loop.D1.stiffness" in accept(file, results)
    assert recorded(file, "open_loop.D1.stiffness") == ("2.3456", "0.02")


@pytest.mark.parametrize(
    ("name", "tolerance", "printed"),
    [
        ("divers.D1.shallow_margin", "0.5", "-9.878"),
        ("divers.D1.shallow_margin", "0.005", "-9.878"),
        ("divers.D1.critical_delay", "0.1", "3.35700"),
        ("divers.D1.critical_delay", "0.0000007", "3.356996"),
    ],
)
def test_a_tolerance_takes_no_digits_away(file, results, name, tolerance, printed):
    accept(file, results)
    table = read_claims_file(file)
    (row,) = (row for row in table.rows if row.claim.id == name)
    row.claim = row.claim._replace(tolerance=tolerance)
    table.write(file)
    for _ in range(2):
        accept(file, results)
        assert recorded(file, name)[0] == printed
        assert Decimal(recorded(file, name)[1]) == Decimal(tolerance)


def test_a_whole_number_is_checked_and_accepted_like_any_other(file, results):
    append(file, "envelope.D1.lost_later\t3\t1\tmine")
    claim = read_claims(file)[-1]
    assert claim.status(value_of(claim, results)) == "differs"
    assert "Changed 1: envelope.D1.lost_later" in accept(file, results)
    assert recorded(file, "envelope.D4.lost_later") == ("0", "0.5")
