"""What a study has that no claim covers, so that a green `check` says nothing of it."""

from collections.abc import Iterator

from porpoise.claims.catalogue import FILES, OPTIONAL_TABLES, Source, importance, kind_of, source_of
from porpoise.claims.claims_file import CLAIMS
from porpoise.claims.lookup import Results, read_results
from porpoise.claims.shortcuts import recordable
from porpoise.claims.tally import are_the_papers, claims_in
from porpoise.files.table import read_table
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.stamp import stamp_path

# The results of optional targets, as patterns under results/. The catalogue has no claims on these.
UNCATALOGUED = ("sweeps/*.nc", "audit.tsv", "dives.tsv")
MOST_NAMED = 3  # of the single numbers


def not_covered(check: JobFiles) -> Iterator[str]:
    """Yield a line on the gaps that `porpoise accept` would fill, and one on those it would not.

    `check` is the job of that name. A line is left out if there are no such gaps.
    """
    table, *inputs = check.inputs  # results/claims.tsv, and the files that it was made from
    files = [file for file in inputs if file.parent == table.parent and file.name in FILES.values()]
    claims = claims_in(read_table(check.locate(table)))
    ids = {claim.id for claim in claims}
    divers = check.recipe.values["divers"]
    new_divers = unclaimed_divers(ids, divers)

    gaps = [f"the diver {name}" for name in new_divers]
    compared = {file.stem for file in files}
    # The paper prints only some of each diver's numbers. With its claims, the rest are no gap.
    if not are_the_papers(claims):
        gaps += _gaps_in(read_results(files, divers, check.locate), ids, new_divers)
        if "divers" not in compared:
            gaps.append(str(table.with_name("divers.tsv")))
    for name in OPTIONAL_TABLES:
        if name not in compared and stamp_path(table.with_name(f"{name}.nc")).exists():
            gaps.append(str(table.with_name(f"{name}.tsv")))
    if gaps:
        yield f"No claim covers {'; '.join(gaps)}. `porpoise accept` adds claims to {CLAIMS}."

    built = [path for pattern in UNCATALOGUED for path in sorted(table.parent.glob(pattern))]
    if others := [str(path) for path in built if path not in inputs]:
        yield f"No claim covers {', '.join(others)}. A claim with a `source` of your own can."


def unclaimed_divers(ids: set[str], divers: list[str]) -> list[str]:
    claimed = {_diver_of(claim_id) for claim_id in ids}
    return [name for name in divers if name not in claimed]


def _gaps_in(results: Results, ids: set[str], new_divers: list[str]) -> Iterator[str]:
    """The laws with no claim at all, and then the other values that have none."""
    claimed_laws = {_law_of(source_of(claim_id)) for claim_id in ids}
    laws = results["laws"]["law"].tolist() if "laws" in results else []
    new_laws = [name for name in laws if name not in claimed_laws]
    yield from (f"the law {name}" for name in new_laws)

    rest = [
        claim.id
        for claim in recordable(results)
        if claim.id not in ids
        and _diver_of(claim.id) not in new_divers
        and _law_of(source_of(claim.id)) not in new_laws
    ]
    named = ", ".join(sorted(rest, key=importance)[:MOST_NAMED])
    if len(rest) > MOST_NAMED:
        yield f"{len(rest)} numbers, such as {named}"
    elif rest:
        yield named


def _diver_of(claim_id: str) -> str | None:
    kind = kind_of(claim_id)
    if kind is None or not kind.of_each_diver:
        return None
    return str(source_of(claim_id).places[-1])  # the places are (diver,) or (law, diver)


def _law_of(source: Source) -> str | None:
    return str(source.places[0]) if source.result == "laws" and source.places else None
