"""How many digits a number is written with, and how far a later value may be from it."""

from dataclasses import dataclass, replace
from decimal import Decimal

# A spreadsheet saves a number in scientific notation with this many digits, and rounds away more.
SPREADSHEET_DIGITS = 3


@dataclass(frozen=True)
class Precision:
    """The digits with which a number is written, and its tolerance.

    The tolerance is `within` if that is given, and otherwise half a unit of the last digit. Where
    `share` allows more, that counts instead.
    """

    digits: int
    significant: bool = False  # whether `digits` counts significant digits, or else decimals
    within: Decimal = Decimal(0)  # in the number's unit
    share: Decimal = Decimal(0)  # of the number's size

    @classmethod
    def of_spelling(cls, number: str) -> "Precision":
        """The digits that a number such as `1.50` or `2.29e-11` is written with."""
        _, digits, exponent = Decimal(number).as_tuple()
        if "e" in number.lower():
            return cls(len(digits), significant=True)
        return cls(-int(exponent))

    def with_tolerance(self, tolerance: Decimal) -> "Precision":
        """The same digits with another tolerance.

        A wide one must not round the number: a later value would be compared with the wrong one.
        """
        return replace(self, within=tolerance, share=Decimal(0))

    def write(self, value: float) -> str:
        """The rounded value, with further decimals if it would not else be within its tolerance."""
        number = self._rounded(value)
        if self.within and self.within < half_unit(number):
            return f"{value:z.{decimals_within(self.within)}f}"
        return number

    def _rounded(self, value: float) -> str:
        """The value to these digits, in a notation that a spreadsheet does not round further."""
        if not self.significant:
            return f"{value:z.{self.digits}f}"
        scientific = f"{value:z.{self.digits - 1}e}"
        if self.digits <= SPREADSHEET_DIGITS:
            return scientific
        return f"{Decimal(scientific):f}"

    def tolerance(self, number: str) -> Decimal:
        """Return the tolerance of a number that `write` gave. Its trailing zeros play no part."""
        value = Decimal(number)
        last_place = -self.digits  # as a power of ten
        if self.significant:
            first_place = value.adjusted() if value else 0
            last_place += first_place + 1
        relative = Decimal(f"{self.share * abs(value):.1e}")  # two digits are enough to read
        return max(self.within or _half_unit_at(last_place), relative)


def decimals_within(tolerance: Decimal) -> int:
    """The fewest decimals with which a rounded number is still within this tolerance."""
    # Rounding errs by up to half a unit. `adjusted` is the power of ten of the first digit.
    return max(-(2 * tolerance).adjusted(), 0)


def half_unit(number: str) -> Decimal:
    """Half a unit of the last digit that is written."""
    return _half_unit_at(int(Decimal(number).as_tuple().exponent))


def _half_unit_at(place: int) -> Decimal:
    return Decimal(5).scaleb(place - 1)
