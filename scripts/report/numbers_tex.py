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
from porpoise.claims.lookup import Results, catalogued, read_claimed, value_of, with_unit
from porpoise.claims.shortcuts import drawn_id, is_superseded
from porpoise.files.atomic import replacing
from porpoise.pipeline.running import running

# Both commands expand fully, so that siunitx, \fpeval and a PDF's bookmarks get the number.
COMMANDS = r"""% Use \porpoise{<id>}, \porpoise[<decimals>]{<id>} or \porpoisevalue{<id>}.
\ifdefined\NewExpandableDocumentCommand\else\RequirePackage{xparse}\fi
\ExplSyntaxOn
% An id's entry has its value as it is typeset, bare, and with all its digits. It is also kept under
% the id in capitals, into which amsart turns a title, unless another id has the same capitals.
\cs_new_protected:Npn \porpoisedefine #1#2#3#4
  {
    \cs_gset:cpn { porpoise: \tl_to_str:n {#1} } { {#2} {#3} {#4} }
    \tex_uppercase:D { \__porpoise_capitals:nn {#1} } { {#2} {#3} {#4} }
  }
\cs_new_protected:Npn \__porpoise_capitals:nn #1#2
  {
    \cs_if_exist:cTF { PORPOISE: \tl_to_str:n {#1} }
      { \cs_gset:cpn { PORPOISE: \tl_to_str:n {#1} } { { \__porpoise_unknown:n {#1} } {} {} } }
      { \cs_gset:cpn { PORPOISE: \tl_to_str:n {#1} } {#2} }
  }
\cs_new:Npn \__porpoise_use:nn #1#2
  {
    \cs_if_exist:cTF { porpoise: \tl_to_str:n {#1} }
      { \exp_args:Nv \use_ii_i:nn { porpoise: \tl_to_str:n {#1} } {#2} }
      {
        \cs_if_exist:cTF { PORPOISE: \tl_to_str:n {#1} }
          { \exp_args:Nv \use_ii_i:nn { PORPOISE: \tl_to_str:n {#1} } {#2} }
          { \__porpoise_unknown:n {#1} }
      }
  }
\cs_new:Npn \__porpoise_unknown:n #1
  {
    \PackageError { porpoise }
      {
        No~value~for~\tl_to_str:n {#1}.\MessageBreak
        The~laws~and~the~uncertainty~are~here~once~they~have~claims:\MessageBreak
        build~that~target,~and~run~porpoise~accept
      }
      { For~any~other~result,~the~id~is~misspelt~or~its~value~does~not~exist. }
  }
\NewExpandableDocumentCommand \porpoise { O{} m }
  { \__porpoise_use:nn {#2} { \__porpoise_shown:nnnn {#1} } }
\cs_new:Npn \porpoisevalue #1 { \__porpoise_use:nn {#1} { \__porpoise_bare:nnn } }
\cs_new:Npn \__porpoise_bare:nnn #1#2#3 { \tl_if_blank:nTF {#2} {#1} {#2} }
\cs_new:Npn \__porpoise_shown:nnnn #1#2#3#4
  {
    \bool_lazy_or:nnTF { \tl_if_blank_p:n {#1} } { \tl_if_blank_p:n {#4} }
      { \__porpoise_or_in_bookmarks:nn {#2} { \__porpoise_bare:nnn {#2} {#3} {#4} } }
      {
        \fp_compare:nNnT { round ( #4 , #1 ) } < 0
          { \__porpoise_or_in_bookmarks:nn { \ensuremath { - } } { - } }
        \exp_last_unbraced:Nf \__porpoise_pad:w
          { \fp_to_decimal:n { abs ( round ( #4 , #1 ) ) } } . . \q_stop {#1}
      }
  }
\cs_new:Npn \__porpoise_pad:w #1 . #2 . #3 \q_stop #4
  { #1 \int_compare:nNnT {#4} > 0 { . #2 \prg_replicate:nn { #4 - \tl_count:n {#2} } { 0 } } }
\cs_new:Npn \__porpoise_or_in_bookmarks:nn
  { \cs_if_exist_use:NF \texorpdfstring { \use_i:nn } }
\ExplSyntaxOff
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
    lines = [f"% Written by porpoise {__version__}.", COMMANDS]
    for claim in by_id.values():
        value = value_of(claim, results)
        if not exists(value):
            continue
        remark = f"{claim.meaning} [{with_unit(claim, results).unit or 'no unit'}]"
        if drawn := id_to_use_instead(claim, results):
            error = SHORTCUT_ERROR.format(shortcut=as_typed(claim.id), drawn=as_typed(drawn))
            forms = error, "", ""
            remark = "an error"
        elif isinstance(value, str):
            forms = value.replace("_", r"\_"), "", ""
        else:
            bare = precision_of(claim).write(value)
            forms = typeset(bare), bare, repr(value)
        arguments = "".join(f"{{{part}}}" for part in (as_typed(claim.id), *forms))
        remark = " ".join(remark.split())  # a line break would end TeX's comment
        lines.append(rf"\porpoisedefine{arguments}% {remark}")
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
        claims = [Claim(**claim) for claim in values["claims"].values()]
        results = read_claimed(claims, snakemake.input.results, values["divers"], values["sources"])
        text = numbers_tex(results, claims)
        with replacing(Path(snakemake.output.tex)) as draft:
            draft.write_text(text, encoding="utf-8")
