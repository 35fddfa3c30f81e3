"""The numbers that the paper prints, and what it takes to match one."""

import csv
import io
import math
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from porpoise.errors import InputError
from porpoise.files.text import read_text

COLUMNS = ("id", "printed", "unit", "meaning")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)


class Claim(NamedTuple):
    id: str
    printed: str  # as text, since its last digit sets the tolerance
    unit: str
    meaning: str

    def status(self, computed: float) -> str:
        """A match is within half a unit of the last printed digit, in exact arithmetic."""
        if not math.isfinite(computed):
            return "missing"
        printed = Decimal(self.printed)
        last_digit = Fraction(10) ** int(printed.as_tuple().exponent)
        return (
            "match" if abs(Fraction(computed) - Fraction(printed)) <= last_digit / 2 else "differs"
        )


def read_claims(path: Path) -> list[Claim]:
    reader = csv.reader(io.StringIO(read_text(path), newline=""), delimiter="\t")
    try:
        rows = [
            (reader.line_num, [cell.strip() for cell in row])
            for row in reader
            if "".join(row).strip()
        ]
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: {error}") from None
    header = [name.lower() for name in rows[0][1]] if rows else []
    if not set(COLUMNS) <= set(header) or len(rows) < 2:
        raise InputError(
            f"{path}: needs a first line that names the columns {', '.join(COLUMNS)}, "
            "separated by tabs, and then at least one row"
        )
    claims: dict[str, Claim] = {}
    faults = []
    for line, row in rows[1:]:
        cells = dict(zip(header, row, strict=False))
        claim = Claim(*(cells.get(column, "") for column in COLUMNS))
        if not _NUMBER.fullmatch(claim.printed):
            faults.append(
                f"{path}:{line}: printed is {claim.printed!r}; allowed: a number such as "
                "-1.25 or 2.5e-4, with a point for decimals"
            )
        if claim.id in claims:
            faults.append(f"{path}:{line}: {claim.id} is repeated")
        claims[claim.id] = claim
    if faults:
        raise InputError("\n".join(faults))
    return list(claims.values())
