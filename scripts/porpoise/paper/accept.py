"""Make a study's present results the claims that `check` holds it to."""

import math
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from porpoise import netcdf
from porpoise.errors import InputError
from porpoise.files.table import write_table
from porpoise.paper.figures import FIGURES
from porpoise.paper.lookup import source_of, value_of
from porpoise.paper.printed import Claim, read_claims

CLAIMS = Path("config/claims.tsv")


def accept_results() -> str:
    """Rewrite the claims of the study in the working folder, and say what has changed."""
    old, paths = read_claims(CLAIMS), {name: Path(f"results/{name}.nc") for name in FIGURES}
    if absent := [path for path in paths.values() if not path.exists()]:
        raise InputError(f"{absent[0]} does not exist. Run `snakemake --cores all` first")
    results, new = {name: netcdf.read(path) for name, path in paths.items()}, dict[str, Claim]()
    added = [other for claim in old for other in _for_each_diver(claim, results)]
    for claim in old + added:
        value = value_of(claim, results)
        if math.isfinite(value):
            new.setdefault(claim.id, _with_value(claim, value))
    if not new:
        raise InputError(f"{CLAIMS} names no number that the results have, so it was not changed")
    write_table(CLAIMS, [claim._asdict() for claim in new.values()])
    dropped = ", ".join(claim.id for claim in old if claim.id not in new)
    changed = len(set(new.values()) - set(old))
    said = f"{CLAIMS} now has {len(new)} numbers, of which {changed} are new or changed."
    return f"{said} Dropped, as the results lack them: {dropped}" if dropped else said


def _for_each_diver(claim: Claim, results: dict[str, netcdf.Result]) -> Iterator[Claim]:
    """What is claimed of one diver is then checked for the study's own divers too."""
    figure, variable, _ = source_of(claim)
    result = results.get(figure, netcdf.Result())
    if variable in result and result.variables[variable].dimensions == ("diver",):
        yield from (claim._replace(id=f"{figure}.{diver}.{variable}") for diver in result["diver"])


def _with_value(claim: Claim, value: float) -> Claim:
    """It keeps its number of digits, which sets the tolerance."""
    _, digits, exponent = Decimal(claim.printed).as_tuple()
    form = f".{len(digits) - 1}e" if "e" in claim.printed.lower() else f".{-int(exponent)}f"
    return claim if claim.status(value) == "match" else claim._replace(printed=format(value, form))
