"""The outcome of the comparison with the claims, in words."""

from decimal import Decimal
from pathlib import Path

from porpoise.claims.catalogue import importance
from porpoise.claims.claim import Claim
from porpoise.claims.claims_file import CLAIMS, with_own_source
from porpoise.claims.precision import half_unit
from porpoise.config.published import published
from porpoise.files.table import read_table


def tally(table: Path) -> str:
    """Say how many numbers match. `table` is results/claims.tsv, here and below."""
    rows = read_table(table)
    matches = sum(row["status"] == "match" for row in rows)
    source = "the paper" if are_the_papers(claims_in(rows)) else CLAIMS
    return f"{matches} of {len(rows)} numbers match {source}"


def mismatches(table: Path) -> list[str]:
    """A line for each claim that does not match. Regimes, onsets and margins come first."""
    rows = [row for row in read_table(table) if row["status"] != "match"]
    rows.sort(key=lambda row: importance(row["id"]))
    lines = []
    for row, claim in zip(rows, claims_in(rows), strict=True):
        computed = "nothing" if row["status"] == "missing" else claim.shown(row["computed"])
        printed = claim.printed or "nothing until you accept"
        line = f"{row['status']}: {claim.id}: printed {printed}, computed {computed}"
        lines.append(f"{line}, since {row['note']}" if row["note"] else line)
    return lines


def claims_in(rows: list[dict[str, str]]) -> list[Claim]:
    """Return the claim in each row of results/claims.tsv."""
    return [with_own_source(Claim(*(row[column] for column in Claim._fields))) for row in rows]


def are_the_papers(claims: list[Claim]) -> bool:
    """Whether these are all the paper's claims and no others, with its values and tolerances."""
    return len(claims) == len(published()["claims"]) == _count_as_in_the_paper(claims)


def beside_the_papers(claims: list[Claim]) -> dict[str, int]:
    """Count the claims that are unchanged, changed or added, and the paper's that are left out."""
    papers = published()["claims"]
    shared = sum(claim.id in papers for claim in claims)
    same = _count_as_in_the_paper(claims)
    return {
        "same": same,
        "changed": shared - same,
        "added": len(claims) - shared,
        "left_out": len(papers) - shared,
    }


def _count_as_in_the_paper(claims: list[Claim]) -> int:
    """Count the claims that have the paper's value, with the tolerance of its last digit."""
    papers = published()["claims"]
    return sum(
        Decimal(claim.printed) == Decimal(papers[claim.id])
        and claim.allowed == half_unit(papers[claim.id])
        for claim in claims
        if claim.id in papers and claim.printed
    )
