"""The outcome of the comparison with the paper, in words."""

from pathlib import Path

from porpoise.files.table import read_table


def tally(claims: Path) -> str:
    statuses = [row["status"] for row in read_table(claims)]
    return f"{statuses.count('match')} of {len(statuses)} numbers match the paper"


def mismatches(claims: Path) -> list[str]:
    return [
        f"{row['status']}: {row['id']}: printed {row['printed']}, "
        f"computed {row['computed'] or 'nothing'}"
        for row in read_table(claims)
        if row["status"] != "match"
    ]
