"""Make a study's present results the claims that `check` holds it to.

The catalogue lists the claims that porpoise makes by itself, each with a standard precision. Any
other is the user's own.
"""

from collections.abc import Iterator
from decimal import Decimal

from porpoise.claims.catalogue import importance, kind_of, source_of
from porpoise.claims.claim import UNSTATED, Claim, Value, exists, tolerance_text
from porpoise.claims.claims_file import CLAIMS, NONE, ClaimRow, ClaimsFile
from porpoise.claims.lookup import Results, fault_of_source, ids_along, value_of, with_unit
from porpoise.claims.precision import Precision, half_unit
from porpoise.claims.shortcuts import drawn_id, is_superseded, recordable

MOST_NAMED = 10  # of the claims that were added, and of those that changed


def accepted(old: ClaimsFile, results: Results) -> ClaimsFile:
    """The file's rows with their present values, and then all else that the catalogue offers.

    A row whose value does not exist is dropped if the catalogue can bring it back as it was. One
    that holds anything of the user's stays, with `none` for its value. A shortcut's row is dropped
    on the same terms if its inputs are not the paper's. A row whose source names nothing stays as
    it is, so that `check` goes on failing.
    """
    rows = {row.claim.id: row for row in old.rows}
    for claim in [*_own_claims_for_each_diver(old, results), *recordable(results)]:
        rows.setdefault(claim.id, ClaimRow(claim, own_cells={}))

    kept = []
    for row in rows.values():
        is_users = bool(row.own_cells) or not _is_as_catalogued(row.claim)
        if is_superseded(row.claim.id, results) and not is_users:
            continue
        value = value_of(row.claim, results)
        if exists(value):
            kept.append(ClaimRow(_with_value(with_unit(row.claim, results), value), row.own_cells))
        elif fault_of_source(row.claim, results):
            kept.append(row)
        elif is_users:
            kept.append(ClaimRow(_without_value(row.claim), row.own_cells))
    return ClaimsFile(old.header, kept)


def _own_claims_for_each_diver(old: ClaimsFile, results: Results) -> Iterator[Claim]:
    """Repeat each of the user's own claims about one diver for every diver who has that value."""
    for claim in old.claims:
        if kind_of(claim.id) is None and not claim.source:
            source = source_of(claim.id)
            for claim_id in ids_along(results, source.result, source.variable):
                other = claim._replace(id=claim_id)
                if exists(value_of(other, results)):
                    yield other


def _with_value(claim: Claim, value: Value) -> Claim:
    """Write a computed value into the claim: a word as it is, and a number with its tolerance."""
    if isinstance(value, str):
        return claim._replace(printed=value)
    is_count = value.is_integer() and not claim.source
    if claim.printed == "0" and not claim.tolerance and not is_count:  # it only holds the place
        claim = claim._replace(printed="")
    precision = precision_of(claim)
    printed = precision.write(value)
    return claim._replace(printed=printed, tolerance=tolerance_text(precision.tolerance(printed)))


def _without_value(claim: Claim) -> Claim:
    """Mark the claim `none`. A tolerance of the user's own is kept, should the value come back."""
    if claim.printed in ("", NONE):
        return claim._replace(printed=NONE)
    tolerance = tolerance_text(claim.allowed) if _has_own_precision(claim) else ""
    return claim._replace(printed=NONE, tolerance=tolerance)


def precision_of(claim: Claim) -> Precision:
    """Return the precision with which a claim's new value is recorded.

    It is the catalogue's, unless the user has set a tolerance or has written other digits.
    """
    standard = _standard_precision(claim)
    if claim.printed in ("", NONE) or claim.is_word:
        usual_digits = standard or UNSTATED
        return usual_digits.with_tolerance(claim.allowed) if claim.tolerance else usual_digits
    if standard:
        usual = standard.tolerance(claim.printed)
        # With no tolerance, fewer digits show no wish: a spreadsheet may have dropped them.
        if claim.allowed == usual or (claim.allowed > usual and not claim.tolerance):
            return standard
    spelt = Precision.of_spelling(claim.printed)
    if claim.allowed == half_unit(claim.printed):  # the digits alone say what the user wants
        return spelt
    return (standard or spelt).with_tolerance(claim.allowed)


def _standard_precision(claim: Claim) -> Precision | None:
    """The catalogue's precision. A word, another unit and a user's own claim have none."""
    kind = kind_of(claim.id)
    return kind.precision if kind and kind.unit == claim.unit else None


def _has_own_precision(claim: Claim) -> bool:
    return not claim.is_word and precision_of(claim) != _standard_precision(claim)


def _is_as_catalogued(claim: Claim) -> bool:
    kind = kind_of(claim.id)
    return kind is not None and claim.meaning == kind.meaning and not _has_own_precision(claim)


def what_changed(old: ClaimsFile, new: ClaimsFile) -> Iterator[str]:
    """The lines that `porpoise accept` prints."""
    before = {claim.id: claim for claim in old.claims}
    after = {claim.id: claim for claim in new.claims}
    added = [name for name in after if name not in before]
    changed = [name for name in after if name in before and _differ(before[name], after[name])]
    gone = [name for name in before if name not in after]
    replaced = [name for name in gone if drawn_id(name) in after]
    lost = [name for name in gone if name not in replaced]
    loose = [claim.id for claim in new.claims if _is_loosened(claim)]
    idle = [row.claim.id for row in new.rows if row.claim.printed == NONE]

    yield f"{CLAIMS} now has {len(after)} claims."
    if not (added or changed or gone):
        yield "No value has changed."
    if added:
        yield f"Added {len(added)}: {_first_few(added)}"
    if changed:
        yield f"Changed {len(changed)}: {_first_few(changed)}"
    if replaced:
        yield (
            f"Replaced {len(replaced)} of the paper's shortcuts by the values that are drawn for "
            f"your inputs: {_first_few(replaced)}"
        )
    if loose:
        yield f"Kept your own, wider tolerance for: {', '.join(loose)}"
    if idle:
        yield f"Kept your rows, marked {NONE}, until their values exist: {', '.join(idle)}"
    if lost:
        yield f"Dropped {len(lost)} from the check, as the results lack them: {', '.join(lost)}"


def what_was_left(claims: list[Claim], results: Results) -> Iterator[str]:
    """A line on each claim whose source names nothing."""
    for claim in claims:
        if fault := fault_of_source(claim, results):
            yield f"Left {claim.id} as it was, since {fault}"


def _differ(one: Claim, other: Claim) -> bool:
    if one.is_word or other.is_word or not one.printed or not other.printed:
        return one.printed != other.printed
    return Decimal(one.printed) != Decimal(other.printed)


def _is_loosened(claim: Claim) -> bool:
    standard = _standard_precision(claim)
    return standard is not None and claim.allowed > standard.tolerance(claim.printed)


def _first_few(ids: list[str]) -> str:
    named = ", ".join(sorted(ids, key=importance)[:MOST_NAMED])
    return f"{named} and {len(ids) - MOST_NAMED} more" if len(ids) > MOST_NAMED else named
