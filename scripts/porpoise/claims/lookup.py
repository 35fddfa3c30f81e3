"""Read the results that claims are about, and find the value at a `Source` in them."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path

import numpy as np

from porpoise.claims.catalogue import KINDS, Source, id_of, source_of
from porpoise.claims.claim import Claim, Value, exists
from porpoise.claims.own_sources import Found, look_up, parse_source
from porpoise.errors import InputError
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.files.table import read_table

# From the unit of a result to that of a claim.
UNIT_FACTORS = {("m3", "L"): 1000, ("m", "cm"): 100}
OVER_DIVERS = {("diver",), ("law", "diver")}  # the dimensions of a variable with a value for each

Results = dict[str, Result]  # by the name with which their claims' ids start, or by an own source


def read_results(
    files: Iterable[Path], divers: list[str], locate: Callable[[Path], Path] = Path
) -> Results:
    """Read NetCDF files and tables alike as results.

    `divers` are the config's names, since a table has escaped them for a spreadsheet.
    """
    results = {}
    for file in files:
        if file.suffix == ".tsv":
            results[file.stem] = _table_as_result(file.stem, locate(file), divers)
        else:
            results[file.stem] = netcdf.read(locate(file))
    return results


def read_claimed(
    claims: Iterable[Claim], files: Iterable[str], divers: list[str], own_files: list[str]
) -> Results:
    """Read these files of results/, and the values of the claims' own sources."""
    paths = [Path(file) for file in files]
    return read_results(paths, divers) | _read_own_sources(claims, own_files, paths[0].parent)


def _read_own_sources(claims: Iterable[Claim], files: list[str], folder: Path) -> Results:
    """Give each of the claims' own sources a result, with its `value` or a note on why it has none.

    `files` are those of the sources' files that the build has, by their paths from `folder`.
    """
    results = {}
    for claim in claims:
        source = parse_source(claim.source)
        if source is None:
            continue
        found = Found(fault=f"no rule of this config makes {source.file}")
        if source.file in files:
            found = look_up(source, Path(os.path.normpath(folder / source.file)))
        results[claim.source] = result = Result()
        if found.fault:
            result.note(found.fault)
        else:
            result.add("value", "", found.value, found.unit, claim.meaning)
    return results


def fault_of_source(claim: Claim, results: Results) -> str:
    """Why the claim's own source names nothing. It is empty for any other claim."""
    return " ".join(results[claim.source].notes) if claim.source else ""


def with_unit(claim: Claim, results: Results) -> Claim:
    """Fill in an empty unit with the variable's own."""
    source = _place_of(claim)
    result = results.get(source.result, Result())
    if claim.unit or claim.is_word or source.variable not in result:
        return claim
    return claim._replace(unit=result.variables[source.variable].attributes["units"])


def _place_of(claim: Claim) -> Source:
    return Source(claim.source, "value") if claim.source else source_of(claim.id)


def _table_as_result(name: str, path: Path, divers: list[str]) -> Result:
    """Read a table with a row for each diver. Each column in the catalogue becomes a variable."""
    rows = read_table(path)
    result = Result()
    result.axis("diver", divers, "1", "diver")
    for kind in KINDS:
        if kind.result == name:
            cells = [row[kind.variable] for row in rows]
            is_word = kind.precision is None
            values = cells if is_word else [float(cell or "nan") for cell in cells]
            result.add(kind.variable, "diver", values, kind.unit, kind.meaning)
    return result


def catalogued(results: Results) -> Iterator[Claim]:
    """Each claim of the catalogue whose value exists in these results, with no value filled in."""
    for kind in KINDS:
        if kind.result not in results:
            continue
        ids = ids_along(results, kind.result, kind.variable) if kind.of_each_diver else [kind.id]
        for claim_id in ids:
            claim = Claim(claim_id, "", kind.unit, kind.meaning)
            if exists(value_of(claim, results)):
                yield claim


def ids_along(results: Results, name: str, variable: str) -> list[str]:
    """Return the id of each value of a variable that runs over the divers, or laws and divers.

    `name` is that of the result. Any other variable gives no ids.
    """
    result = results.get(name, Result())
    if variable in result and result.variables[variable].dimensions in OVER_DIVERS:
        return [id_of(source) for source in sources_along(name, variable, result)]
    return []


def sources_along(name: str, variable: str, result: Result) -> list[Source]:
    """Return the source of each of a variable's values, or none if the result lacks it."""
    if variable not in result:
        return []
    labels = [result[dimension].tolist() for dimension in result.variables[variable].dimensions]
    return [Source(name, variable, places) for places in product(*labels)]


def value_of(claim: Claim, results: Results) -> Value:
    """A word, or a number in the claim's unit. It is NaN if the results hold no such value."""
    source = _place_of(claim)
    result = results.get(source.result, Result())
    index = index_of(source, result)
    if index is None:
        return math.nan
    variable = result.variables[source.variable]
    if not np.issubdtype(variable.values.dtype, np.number):
        return str(variable.values[index]) if claim.is_word or claim.source else math.nan
    stored = variable.attributes["units"]
    is_same = stored == claim.unit or not stored or not claim.unit
    factor = 1 if is_same else UNIT_FACTORS.get((stored, claim.unit))
    if factor is None:
        raise InputError(
            f"the claim {claim.id} has the unit {claim.unit!r}, but the result is in {stored!r}"
        )
    return float(variable.values[index]) * factor


def index_of(source: Source, result: Result) -> tuple[int, ...] | None:
    """Return the value's index in its variable, or None if there is no such variable or place."""
    if source.variable not in result:
        return None
    variable = result.variables[source.variable]
    if len(variable.dimensions) != len(source.places) or not variable.values.size:
        return None
    index = []
    for dimension, place in zip(variable.dimensions, source.places, strict=True):
        if isinstance(place, str):
            labels = result[dimension].tolist()
            if place not in labels:
                return None
            place = labels.index(place)
        index.append(place)
    return tuple(index)
