"""Read and write config/claims.tsv, which users edit too, in an editor or a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from porpoise.claims.catalogue import FILES, kind_of, source_of
from porpoise.claims.claim import WORD, Claim
from porpoise.claims.own_sources import parse_source
from porpoise.config.published import published
from porpoise.errors import InputError
from porpoise.files.table import write_table
from porpoise.files.text import read_text

CLAIMS = Path("config/claims.tsv")
REQUIRED = ("id", "printed", "unit", "meaning")
# In place of a value, this marks a row that is kept for the user's sake and compared with nothing.
NONE = "none"
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)


@dataclass
class ClaimRow:
    claim: Claim
    own_cells: dict[int, str]  # what the user has written in columns of their own, by position


@dataclass
class ClaimsFile:
    header: list[str]  # as the user wrote it
    rows: list[ClaimRow]

    @property
    def claims(self) -> list[Claim]:
        """Those that `check` compares."""
        return [row.claim for row in self.rows if row.claim.printed != NONE]

    @property
    def own_files(self) -> list[str]:
        """The files that the rows' own sources name, by their paths from results/."""
        sources = [parse_source(row.claim.source) for row in self.rows]
        return list(dict.fromkeys(source.file for source in sources if source))

    def write(self, path: Path) -> None:
        """Write the rows with the user's columns where they were. A link stays a link."""
        header = list(self.header)
        if "tolerance" not in _positions(header):
            header.append("tolerance")
        positions = _positions(header)
        lines = []
        for row in self.rows:
            cells = dict(row.own_cells)
            for name, place in positions.items():
                cells.setdefault(place, getattr(row.claim, name))
            # The keys are places, since the user's headings may be empty or repeated.
            lines.append({str(place): cells.get(place, "") for place in range(len(header))})
        write_table(path.resolve() if path.is_symlink() else path, lines, header)


def read_claims(path: Path, with_sources: bool = True) -> list[Claim]:
    """Return the claims that `check` compares. Raises an InputError if there are none."""
    claims = [claim for claim in read_claims_file(path).claims if with_sources or not claim.source]
    if not claims:
        raise InputError(f"{path}: has no row with a value, so `check` would compare nothing")
    return claims


def read_claims_file(path: Path) -> ClaimsFile:
    """Read the whole file, with the user's own columns. An InputError lists each faulty row."""
    lines = _read_lines(path)
    header = lines.pop(min(lines)) if lines else []  # the first line that is not empty
    positions = _positions(header)
    if not (lines and set(REQUIRED) <= positions.keys()):
        raise InputError(
            f"{path}: needs a first line that names the columns {', '.join(REQUIRED)}, "
            "separated by tabs, and then at least one row"
        )
    widest = max(len(cells) for cells in lines.values())
    header += [""] * (widest - len(header))  # remarks may have no heading

    rows: dict[str, ClaimRow] = {}
    faults = []
    for line, cells in lines.items():
        cells += [""] * (len(header) - len(cells))
        claim = Claim(**{name: cells[place].strip() for name, place in positions.items()})
        claim = with_own_source(claim)
        faults += [f"{path}:{line}: {fault}" for fault in _faults(claim)]
        if claim.id in rows:
            faults.append(f"{path}:{line}: {claim.id} is repeated")
        read = {place for name, place in positions.items() if name != "source" or claim.source}
        own_cells = {place: cell for place, cell in enumerate(cells) if cell and place not in read}
        rows[claim.id] = ClaimRow(claim, own_cells)
    if faults:
        raise InputError("\n".join(faults))

    papers_values = published()["claims"]
    for row in rows.values():
        row.claim = _completed(row.claim, papers_values.get(row.claim.id))
    return ClaimsFile(header, list(rows.values()))


def with_own_source(claim: Claim) -> Claim:
    """Clear a `source` that is only a remark, or that names what the id does."""
    named_by_id = source_of(claim.id)
    # results/claims.tsv, from which a row may be copied, once had indices for the two ends.
    cell = claim.source.replace("[0]", "[first]").replace("[-1]", "[last]")
    is_the_ids = named_by_id.result in FILES and cell == str(named_by_id)
    return claim._replace(source="") if is_the_ids or not parse_source(cell) else claim


def _read_lines(path: Path) -> dict[int, list[str]]:
    """The cells of each row that is not empty, by the number of the line on which it starts."""
    reader = csv.reader(io.StringIO(read_text(path), newline=""), delimiter="\t")
    lines = {}
    line = 1
    try:
        for cells in reader:
            if any("\t" in cell and "\n" in cell for cell in cells):
                raise csv.Error('a cell opens with a " that is not closed, which hides other rows')
            if "".join(cells).strip():
                lines[line] = cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{line}: {error}") from None
    return lines


def _positions(header: list[str]) -> dict[str, int]:
    """Return the position of each column that is part of a claim, by its name."""
    names = [name.strip().lower() for name in header]
    return {name: place for place, name in enumerate(names) if name in Claim._fields}


def _faults(claim: Claim) -> Iterator[str]:
    if claim.source and (kind_of(claim.id) or not claim.id):
        yield f"the id {claim.id!r} is not free for a source of your own; choose another"
    if claim.source.startswith(("claims.tsv:", "./claims.tsv:", "../results/claims.tsv:")):
        yield "the source is claims.tsv, which is made from the claims"
    if not claim.printed:
        pass  # `porpoise accept` fills it in
    elif claim.is_word:
        if not WORD.fullmatch(claim.printed):
            yield f"printed is {claim.printed!r}; allowed: a word such as hover"
    elif claim.printed != NONE and not _NUMBER.fullmatch(claim.printed):
        yield (
            f"printed is {claim.printed!r}; allowed: a number such as -1.25 or 2.5e-4, "
            "with a point for decimals"
        )
    is_positive = _NUMBER.fullmatch(claim.tolerance) and Decimal(claim.tolerance) > 0
    if claim.tolerance and not is_positive:
        yield (
            f"tolerance is {claim.tolerance!r}; allowed: nothing, or a number above 0 in the "
            "claim's unit, such as 0.01. For remarks, use a column with another name"
        )


def _completed(claim: Claim, papers_value: str | None) -> Claim:
    """Fill in an empty unit or meaning from the catalogue of the claims that porpoise knows.

    A value that equals the paper's also gets the paper's spelling back. A spreadsheet drops
    trailing zeros, which would widen the tolerance.
    """
    kind = kind_of(claim.id)
    if kind is None:
        return claim
    claim = claim._replace(unit=claim.unit or kind.unit, meaning=claim.meaning or kind.meaning)
    has_value = claim.printed not in ("", NONE)
    if papers_value and has_value and Decimal(claim.printed) == Decimal(papers_value):
        return claim._replace(printed=papers_value)
    return claim
