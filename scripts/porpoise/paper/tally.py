"""The outcome of the comparison with the claims, in words."""

from pathlib import Path

from porpoise.files.table import read_table
from porpoise.paper.published import published


def tally(claims: Path) -> str:
    rows = read_table(claims)
    matches = sum(row["status"] == "match" for row in rows)
    return f"{matches} of {len(rows)} numbers match {source_of(rows)}"


def source_of(rows: list[dict[str, str]]) -> str:
    """They are the paper's numbers only if none has been changed, added or removed."""
    is_papers = {row["id"]: row["printed"] for row in rows} == published()["claims"]
    return "the paper" if is_papers else "config/claims.tsv"


def mismatches(claims: Path) -> list[str]:
    return [
        f"{row['status']}: {row['id']}: printed {row['printed']}, "
        f"computed {row['computed'] or 'nothing'}"
        for row in read_table(claims)
        if row["status"] != "match"
    ]
