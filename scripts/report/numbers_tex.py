"""Write results/numbers.tex, with which a manuscript quotes a computed number by its id.

It has each value that `porpoise accept` would record, and any other that config/claims.tsv names.
An optional table is there once it has claims, so the file does not depend on what has been built.
The value of a shortcut in the paper's method is there only if it is the paper's, or is right.
"""

import re
from pathlib import Path

from porpoise import __version__
from porpoise.claims.accept import precision_of
from porpoise.claims.catalogue import kind_of
from porpoise.claims.claim import Claim, exists
from porpoise.claims.lookup import Results, catalogued, read_results, value_of
from porpoise.claims.shortcuts import drawn_id, is_superseded
from porpoise.files.atomic import replacing
from porpoise.pipeline.running import running

# Each value is kept under a name that no command can have, so only \porpoise itself is defined.
COMMAND = r"""\newcommand*{\porpoise}[1]{%
  \ifcsname porpoise:\detokenize{#1}\endcsname
    \csname porpoise:\detokenize{#1}\expandafter\endcsname
  \else
    \PackageError{porpoise}{No value for \detokenize{#1}.\MessageBreak
      The laws and the uncertainty are here once they have claims:\MessageBreak
      build that target, and run porpoise accept}%
      {For any other result, the id is misspelt or its value does not exist.}%
  \fi}
"""
SHORTCUT_ERROR = (
    r"\PackageError{{porpoise}}{{\detokenize{{{shortcut}}}\MessageBreak "
    r"is a shortcut that is wrong for your inputs. Use\MessageBreak\detokenize{{{drawn}}}}}"
    r"{{That is the value which your figure or table shows.}}"
)
# What TeX would not read as it stands: these characters, a second ^, and a second space.
UNREADABLE = re.compile(r"[\\{}%#]|(?<=\^)\^|(?<= ) ")


def numbers_tex(results: Results, claims: list[Claim]) -> str:
    """The file's text. A row of config/claims.tsv overrules the catalogue's unit and digits."""
    by_id = {claim.id: claim for claim in [*catalogued(results), *claims]}
    lines = [f"% Written by porpoise {__version__}. Use as \\porpoise{{<id>}}.", COMMAND]
    for claim in by_id.values():
        value = value_of(claim, results)
        if not exists(value):
            continue
        shown = value if isinstance(value, str) else typeset(precision_of(claim).write(value))
        remark = f"{claim.meaning} [{claim.unit or 'a word'}]"
        if drawn := id_to_use_instead(claim, results):
            shown = SHORTCUT_ERROR.format(shortcut=as_typed(claim.id), drawn=as_typed(drawn))
            remark = "an error"
        name = rf"\csname porpoise:\detokenize{{{as_typed(claim.id)}}}\endcsname"
        remark = " ".join(remark.split())  # a line break would end TeX's comment
        lines.append(rf"\expandafter\def{name}{{{shown}}}% {remark}")
    return "\n".join(lines) + "\n"


def id_to_use_instead(claim: Claim, results: Results) -> str | None:
    """The right value's id, if this is a superseded shortcut that is off by over its tolerance."""
    drawn = drawn_id(claim.id)
    if drawn is None or not is_superseded(claim.id, results):
        return None
    kind, drawn_kind = kind_of(claim.id), kind_of(drawn)
    if kind and drawn_kind and kind.unit != drawn_kind.unit:  # they are different quantities
        return drawn
    value = float(value_of(claim, results))
    right = float(value_of(claim._replace(id=drawn), results))
    precision = precision_of(claim)
    is_right = abs(value - right) <= float(precision.tolerance(precision.write(value)))
    return None if is_right else drawn


def as_typed(claim_id: str) -> str:
    """The id as an author types it, with a backslash before what TeX would not read as text."""
    return UNREADABLE.sub(r"\\\g<0>", claim_id)


def typeset(number: str) -> str:
    """A number with a true minus sign and power of ten, in text and in mathematics alike."""
    digits, _, exponent = number.partition("e")
    if exponent:
        return rf"\ensuremath{{{digits}\times10^{{{int(exponent)}}}}}"
    return rf"\ensuremath{{{digits}}}" if digits.startswith("-") else digits


if __name__ == "__main__":
    with running(snakemake) as values:
        results = read_results(map(Path, snakemake.input.results), values["divers"])
        text = numbers_tex(results, [Claim(**claim) for claim in values["claims"].values()])
        with replacing(Path(snakemake.output.tex)) as draft:
            draft.write_text(text, encoding="utf-8")
