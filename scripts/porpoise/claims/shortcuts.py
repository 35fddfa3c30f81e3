"""The claims whose values come from a shortcut in the paper's method, and those in their place.

With the paper's inputs such a value is the paper's number, and stands beside the right one. With
any other inputs the figure draws only the right one, and so that is the one to record and to quote.
"""

from collections.abc import Iterator

from porpoise.claims.catalogue import Source, id_of, kind_of, source_of
from porpoise.claims.claim import Claim
from porpoise.claims.lookup import Results, catalogued


def drawn_id(claim_id: str) -> str | None:
    """The id of the right value in place of a shortcut's. It is None for any other claim."""
    kind = kind_of(claim_id)
    if kind is None or not kind.drawn:
        return None
    if not kind.of_each_diver:
        return kind.drawn
    result, _, variable = kind.drawn.split(".")
    return id_of(Source(result, variable, source_of(claim_id).places))


def is_superseded(claim_id: str, results: Results) -> bool:
    """Whether this is a shortcut's value, from inputs that are not the paper's."""
    source = source_of(claim_id)
    kind = kind_of(claim_id)
    if kind is None or not kind.drawn or source.result not in results:
        return False
    result = results[source.result]
    if not kind.of_each_diver:
        return not result["as_published"]
    papers_divers = result["diver"][result["diver_as_published"] == 1].tolist()
    return source.places[0] not in papers_divers


def recordable(results: Results) -> Iterator[Claim]:
    """Each claim that `porpoise accept` adds for these results, with no value filled in."""
    return (claim for claim in catalogued(results) if not is_superseded(claim.id, results))
