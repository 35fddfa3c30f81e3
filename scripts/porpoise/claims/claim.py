"""A claim: a value that a result must have, as the paper prints it or a study has accepted it."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from porpoise.claims.catalogue import kind_of
from porpoise.claims.precision import Precision, decimals_within, half_unit

Value = float | str  # a computed number or word
WORD = re.compile(r"[^\W\d][\w ]*")
UNSTATED = Precision(6, significant=True)  # for a row of the user's own that shows no digits
EXTRA_DIGITS = 2  # beyond a claim's own, with which a computed number is shown beside it


def exists(value: Value) -> bool:
    """Whether a value was found. A missing one is NaN, and an infinite one counts as missing."""
    return isinstance(value, str) or math.isfinite(value)


class Claim(NamedTuple):
    """A row of config/claims.tsv, as text."""

    id: str  # names the result and its value, as in bifurcation.critical_delay
    printed: str  # the value that it must have, or empty until `porpoise accept` records it
    unit: str
    meaning: str
    tolerance: str = ""  # if it is empty, the last digit of `printed` sets it
    source: str = ""  # where the value is, unless the id says so; see `own_sources`

    @property
    def is_word(self) -> bool:
        """Whether the value is a word, such as a regime, and not a number."""
        if self.source:
            return bool(WORD.fullmatch(self.printed))
        kind = kind_of(self.id)
        return kind is not None and kind.precision is None

    @property
    def allowed(self) -> Decimal:
        """How far a computed number may be from the printed one."""
        return Decimal(self.tolerance) if self.tolerance else half_unit(self.printed or "0")

    def status(self, computed: Value) -> str:
        """`match`, `differs` or `missing`. Numbers are compared in exact arithmetic."""
        if not exists(computed):
            return "missing"
        if self.is_word or isinstance(computed, str) or not self.printed:
            matches = computed == self.printed
        else:
            distance = abs(Fraction(computed) - Fraction(Decimal(self.printed)))
            matches = distance <= Fraction(self.allowed)
        return "match" if matches else "differs"

    def shown(self, computed: str) -> str:
        """A computed value, from a table, in the claim's notation and with a few more digits."""
        if self.is_word or WORD.fullmatch(computed):
            return computed
        if not self.printed:
            return UNSTATED.write(float(computed))
        spelt = Precision.of_spelling(self.printed)
        if spelt.significant:
            return f"{float(computed):.{spelt.digits - 1 + EXTRA_DIGITS}e}"
        decimals = max(spelt.digits, decimals_within(self.allowed))
        return f"{float(computed):.{decimals + EXTRA_DIGITS}f}"


def tolerance_text(tolerance: Decimal) -> str:
    """Write a tolerance with no trailing zeros."""
    return f"{tolerance.normalize():g}"
