"""What can be claimed, and where each claim's value is.

`catalogue.tsv`, beside this file, has a row for each kind of claim:

- `id` starts with the name of the result. `{diver}` and `{law}` stand for any name.
- `variable` is the variable of that result, or the column if the result is a table.
- `at` is the place along each of the variable's dimensions: `first`, `second`, `last` or a label.
  It is empty for a single number, and where the names in the id give the place.
- `digits`, `within` and `share` are the `Precision` with which `porpoise accept` records it. They
  are the paper's digits, or else the accuracy that the method states.
- `headline` marks the claims that are named first when several differ.
- `drawn` marks a shortcut of the paper's method. It is the id of the right value in its place.
- `meaning` goes into config/claims.tsv, where `porpoise accept` tells a user's own remark by its
  being another. `words` stand for it on a page, if it is too short to be read without the id.

To let a study claim one more result, add its rows there and its file to `TABLES`.
"""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from porpoise.claims.precision import Precision
from porpoise.config.figures import FIGURES
from porpoise.files.table import read_table


class Table(NamedTuple):
    """A result that belongs to none of the paper's figures. Only a study has claims on it."""

    file: str  # in results/. A `.tsv` must have a row for each diver, in the config's order
    heading: str  # on the page


TABLES = {
    "divers": Table("divers.tsv", "The divers at a glance"),
    "laws": Table("laws.nc", "The control laws"),
    "uncertainty": Table("uncertainty.tsv", "The uncertainty"),
}
OPTIONAL_TABLES = ("laws", "uncertainty")  # which can have claims, once they have been built
FILES = {name: f"{name}.nc" for name in FIGURES} | {name: TABLES[name].file for name in TABLES}

HEADLINES = ("regime", "onset", "margin", "")  # in the order in which they are named
INDICES = {"first": 0, "second": 1, "last": -1}
# It stands before the quantity where a diver's name would give an id that means something else:
# `stability_chart.short.own_period` is the period of a diver called short.
OWN = "own_"

Place = str | int  # along one dimension: a label or an index


class Source(NamedTuple):
    """Where a claim's value is."""

    result: str
    variable: str
    places: tuple[Place, ...] = ()  # one for each of the variable's dimensions

    def __str__(self) -> str:
        file = FILES.get(self.result, f"{self.result}.nc")
        names: dict[Place, str] = {index: name for name, index in INDICES.items()}
        places = ", ".join(names.get(place, str(place)) for place in self.places)
        return f"{file}:{self.variable}[{places}]" if places else f"{file}:{self.variable}"


@dataclass(frozen=True)
class Kind:
    """A row of the catalogue, or of the audit's, which has only some of the columns."""

    id: str
    variable: str
    places: tuple[Place, ...]
    unit: str
    precision: Precision | None  # None for a word
    headline: str
    drawn: str
    meaning: str
    words: str

    @property
    def result(self) -> str:
        return self.id.partition(".")[0]

    @property
    def of_each_diver(self) -> bool:
        return "{diver}" in self.id

    @property
    def of_each_law(self) -> bool:
        return "{law}" in self.id


def kind_in(row: dict[str, str]) -> Kind:
    precision = None
    if row.get("digits", "word") != "word":
        count, counted = row["digits"].split()
        precision = Precision(
            int(count),
            significant=counted == "significant",
            within=Decimal(row["within"] or 0),
            share=Decimal(row["share"] or 0),
        )
    places = tuple(INDICES.get(place, place) for place in row["at"].split(", ") if place)
    texts = ("id", "variable", "unit", "headline", "drawn", "meaning", "words")
    return Kind(places=places, precision=precision, **{name: row.get(name) or "" for name in texts})


KINDS = [kind_in(row) for row in read_table(Path(__file__).with_suffix(".tsv"))]
_SINGLE = {kind.id: kind for kind in KINDS if not kind.of_each_diver}
_OF_EACH_DIVER = {(kind.result, kind.variable): kind for kind in KINDS if kind.of_each_diver}


def kind_of(claim_id: str) -> Kind | None:
    """Return the catalogue's row for a claim, or None for a claim of the user's own."""
    if claim_id in _SINGLE:
        return _SINGLE[claim_id]
    result, *names = claim_id.split(".")
    if len(names) < 2:
        return None
    return _OF_EACH_DIVER.get((result, names[-1].removeprefix(OWN)))


def source_of(claim_id: str) -> Source:
    """Where the value is, or would be: the result may have no such variable or place."""
    kind = kind_of(claim_id)
    result, *names = claim_id.split(".")
    if kind is None:
        return Source(result, *_outside_the_catalogue(result, names))
    if kind.of_each_law:
        law, *diver = names[:-1]
        return Source(result, kind.variable, (law.replace("/", "."), ".".join(diver)))
    if kind.of_each_diver:
        return Source(result, kind.variable, (".".join(names[:-1]),))
    return Source(result, kind.variable, kind.places)


def id_of(source: Source) -> str:
    """The id of a value that belongs to a diver, or to a law and a diver."""
    *laws, diver = map(str, source.places)
    # A dot in a law's name would read as the start of the diver's. No file's name has a slash.
    stem = ".".join([source.result, *(law.replace(".", "/") for law in laws), diver])
    plain = f"{stem}.{source.variable}"
    return plain if source_of(plain) == source else f"{stem}.{OWN}{source.variable}"


def importance(claim_id: str) -> int:
    """A key that sorts regimes, onsets and margins before the other claims."""
    kind = kind_of(claim_id)
    return HEADLINES.index(kind.headline if kind else "")


def _outside_the_catalogue(result: str, names: list[str]) -> tuple[str, tuple[Place, ...]]:
    """Return the variable, and the places in it, that the id of a user's own claim names.

    Such a claim may name any variable of a figure, in the form of that figure's ids. `names` are
    the parts of the id after the first, which is `result`.
    """
    match result, *names:
        case _, *diver, quantity if diver and quantity.startswith(OWN):
            return quantity.removeprefix(OWN), (".".join(diver),)
        case "stability_chart", "short" | "long" as point, quantity:
            return f"quoted_{quantity}", (point,)
        case "complexity", "white_noise" | "sine" as signal, quantity:
            return f"reference_{quantity}", (signal,)
        case "complexity", "ramp_end", quantity:
            return f"ramp_{quantity}", (INDICES["last"],)
        case "early_warning" | "robustness", "first" | "quiet", quantity:
            return quantity, (INDICES["first"],)
        case "early_warning" | "robustness", "last" | "loud", quantity:
            return quantity, (INDICES["last"],)
        case "early_warning" | "sensitivity", quantity, label:
            return quantity, (label,)
        case _, *label, quantity if label:  # a diver's name may contain dots
            return quantity, (".".join(label),)
        case _:
            return ".".join(names), ()
