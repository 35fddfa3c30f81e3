"""The audit's numbers, looked up in its results.

`catalogue.tsv`, beside this file, has a row for each kind of number, as the claims' catalogue does.
Its `topic` says which point has it. The id and the meaning may contain {diver} and {parameter}. A
meaning may also name a role, such as {baseline}, and must make sense with no other row beside it.
"""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from porpoise.claims.catalogue import Kind, Source, kind_in
from porpoise.claims.lookup import index_of, sources_along
from porpoise.files.netcdf import Result
from porpoise.files.table import read_table


class Finding(NamedTuple):
    """A row of results/audit.tsv."""

    id: str
    value: float  # NaN if it does not exist
    unit: str
    meaning: str
    source: str  # the file, the variable and the element
    note: str  # why it does not exist


class NotFound(LookupError):
    """A number that does not exist for these divers."""


class Findings:
    """The numbers of one point. `found[id]` is a value, and never NaN: it raises `NotFound`.

    A comparison with NaN is false, so a missing number would otherwise read as a failed test.
    """

    def __init__(self, kinds: Iterable[Kind], name: str, result: Result, notes: list[str]) -> None:
        """`notes` are those of the result that bear on this point."""
        self.result = result
        self.notes = notes
        self.roles: dict[str, str] = result.inputs.get("roles", {})  # the divers' names
        self.rows = [row for kind in kinds for row in self._rows_of(kind, name)]
        self._values = {row.id: row.value for row in self.rows if not math.isnan(row.value)}

    def __contains__(self, finding: str) -> bool:
        return finding in self._values

    def __getitem__(self, finding: str) -> float:
        if finding not in self._values:
            raise NotFound(finding)
        return self._values[finding]

    def labels(self, dimension: str) -> list[str]:
        """The divers or the parameters that the result has."""
        if dimension not in self.result:
            raise NotFound(dimension)
        return list(map(str, self.result[dimension]))

    def _rows_of(self, kind: Kind, name: str) -> Iterator[Finding]:
        result = self.result
        reason = " ".join(self.notes)
        if "{" in kind.id:
            sources = sources_along(name, kind.variable, result)
        else:
            sources = [Source(name, kind.variable, kind.places)]

        for source in sources:
            index = index_of(source, result)
            if index is None:
                meaning = kind.meaning.format(**self.roles)
                yield Finding(kind.id, math.nan, "", meaning, f"{name}.nc", reason)
                continue
            variable = result.variables[kind.variable]
            value = float(variable.values[index])
            place = dict(zip(variable.dimensions, source.places, strict=True))
            if math.isnan(value) and place.keys() == {"diver", "parameter"}:
                continue  # a diver shares most parameters with the baseline, and those get no row
            names = {
                "diver": place.get("diver"),
                "parameter": in_words(str(place.get("parameter"))),
            }
            yield Finding(
                id=kind.id.format(**place),
                value=value,
                unit=variable.attributes["units"],
                meaning=kind.meaning.format(**self.roles, **names),
                source=f"{name}.nc:{kind.variable}" + "".join(f"[{at}]" for at in source.places),
                note=reason if math.isnan(value) else "",
            )


def in_words(parameter: str) -> str:
    return parameter.replace("_", " ")


def kinds_of(topic: str) -> list[Kind]:
    rows = read_table(Path(__file__).with_name("catalogue.tsv"))
    return [kind_in(row) for row in rows if row["topic"] == topic]
