"""The claims beside their computed values, grouped as the pages show them."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from porpoise.claims.catalogue import TABLES, kind_of, source_of
from porpoise.claims.claim import WORD, Claim
from porpoise.claims.tally import are_the_papers, tally
from porpoise.config.figures import FIGURES, Figure
from porpoise.files.table import read_table

# The claims that the paper's abstract gives, with their meaning for a reader who has just arrived.
ABSTRACT = {
    "bifurcation.critical_delay": "Critical delay, beyond which the diver bobs up and down",
    "bifurcation.onset_period": "Period of that motion where it sets in",
}


@dataclass(frozen=True)
class ComparedClaim:
    """A claim beside its computed value. A text is empty where there is nothing to show."""

    claim: Claim
    status: str  # match, differs or missing
    computed: str
    difference: str
    tolerance: str
    unit: str
    note: str  # why its source names nothing

    @property
    def words(self) -> str:
        """What the number is: in the catalogue's full words, unless the user has written others."""
        kind = kind_of(self.claim.id)
        if kind and kind.words and self.claim.meaning == kind.meaning:
            return kind.words
        return self.claim.meaning

    @property
    def source(self) -> str:
        """The file and the variable that hold the computed value."""
        return self.claim.source or str(source_of(self.claim.id))


@dataclass(frozen=True)
class Group:
    """The claims on one figure or table. Those that do not match come first."""

    anchor: str  # on a page; for a figure, its name
    heading: str
    rows: list[ComparedClaim]

    @property
    def faults(self) -> int:
        return sum(row.status != "match" for row in self.rows)


@dataclass(frozen=True)
class Comparison:
    tally: str  # such as "134 of 134 numbers match the paper"
    are_the_papers: bool  # whether the claims are the paper's, all of them and unchanged
    groups: list[Group]  # each figure, with claims or not, and then the others that have any

    @property
    def faulty(self) -> list[Group]:
        return [group for group in self.groups if group.faults]

    @property
    def of_the_abstract(self) -> list[ComparedClaim]:
        """Those of its numbers that are claimed. A study with no onset claims none."""
        rows = {row.claim.id: row for group in self.groups for row in group.rows}
        return [rows[claim_id] for claim_id in ABSTRACT if claim_id in rows]


def comparison_of(claims: list[Claim], table: Path) -> Comparison:
    """Read the table results/claims.tsv, and group its rows by the result that they are about.

    `claims` are those of its rows, in order. Their text in the table is escaped for a spreadsheet.
    """
    by_result: dict[str, list[ComparedClaim]] = {name: [] for name in [*FIGURES, *TABLES]}
    others: list[ComparedClaim] = []
    for claim, cells in zip(claims, read_table(table), strict=True):
        rows = others if claim.source else by_result.get(source_of(claim.id).result, others)
        rows.append(compared(claim, cells))

    groups = [_group(name, _heading(FIGURES[name]), by_result[name]) for name in FIGURES]
    rest = [_group(f"{name}-numbers", TABLES[name].heading, by_result[name]) for name in TABLES]
    rest.append(_group("other-numbers", "Numbers of no figure", others))
    groups += [group for group in rest if group.rows]
    return Comparison(tally(table), are_the_papers(claims), groups)


def compared(claim: Claim, cells: dict[str, str]) -> ComparedClaim:
    """Return what a page shows of a claim, from the cells of its row in results/claims.tsv."""
    computed = difference = ""
    if cells["status"] != "missing":
        computed = claim.shown(cells["computed"])
        if claim.printed and not claim.is_word and not WORD.fullmatch(computed):
            gap = Decimal(cells["computed"]) - Decimal(claim.printed)
            difference = f"{gap:+.1e}" if gap else "0"
    return ComparedClaim(
        claim,
        cells["status"],
        computed,
        difference,
        cells["tolerance"],
        claim.unit or cells["unit"],
        cells["note"],
    )


def _heading(figure: Figure) -> str:
    return f"Figure {figure.number}. {figure.title}" if figure.number else figure.title


def _group(anchor: str, heading: str, rows: list[ComparedClaim]) -> Group:
    return Group(anchor, heading, sorted(rows, key=lambda row: row.status == "match"))
