"""The audit's numbers, looked up in its results."""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from porpoise.audit.kinds import Kind
from porpoise.files.netcdf import Result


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

    def __init__(self, kinds: Iterable[Kind], name: str, result: Result) -> None:
        self.result = result
        self.rows = [row for kind in kinds for row in _rows_of(kind, f"{name}.nc", result)]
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


def in_words(parameter: str) -> str:
    return parameter.replace("_", " ")


def _rows_of(kind: Kind, file: str, result: Result) -> Iterator[Finding]:
    reason = " ".join(result.notes)
    if not _has_place_for(kind, result):
        if kind.is_single:
            yield Finding(kind.id, math.nan, "", kind.meaning, file, reason)
        return

    variable = result.variables[kind.variable]
    choices = [
        [kind.at[dimension]] if dimension in kind.at else result[dimension].tolist()
        for dimension in variable.dimensions
    ]
    for places in product(*choices):
        place = dict(zip(variable.dimensions, places, strict=True))
        index = tuple(_index_of(at, dimension, result) for dimension, at in place.items())
        value = float(variable.values[index])
        if kind.sparse and math.isnan(value):
            continue
        parameter = in_words(str(place.get("parameter")))
        yield Finding(
            id=kind.id.format(**place),
            value=value,
            unit=variable.attributes["units"],
            meaning=kind.meaning.format(diver=place.get("diver"), parameter=parameter),
            source=f"{file}:{kind.variable}" + "".join(f"[{at}]" for at in places),
            note=reason if math.isnan(value) else "",
        )


def _has_place_for(kind: Kind, result: Result) -> bool:
    if kind.variable not in result:
        return False
    labels = {dimension: at for dimension, at in kind.at.items() if isinstance(at, str)}
    return all(label in result[dimension] for dimension, label in labels.items())


def _index_of(at: str | int, dimension: str, result: Result) -> int:
    if isinstance(at, int):
        return at
    return int(result[dimension].tolist().index(at))
