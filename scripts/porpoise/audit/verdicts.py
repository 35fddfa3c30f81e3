"""How a point of the audit is judged.

A point is one or more statements of the paper, each with a test on the computed numbers. It holds
if every test passes, does not hold if none does, and otherwise holds in part.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from porpoise.audit.findings import Findings, NotFound
from porpoise.claims.catalogue import Kind
from porpoise.config.differences import differences
from porpoise.config.figures import inputs_of
from porpoise.config.published import published_like
from porpoise.files.netcdf import Result

# A text with fields, or a function that writes one from the findings. A field is a finding with its
# format, as in {order.ours:.1f}, or a role that stands for its diver's name, as in {baseline}.
Sentence = str | Callable[[Findings], str]
FIELD = re.compile(r"\{(?P<name>[\w.]+)(:(?P<form>[^}]+))?\}")

Sections = dict[str, dict[str, object]]  # of the config


class Verdict(StrEnum):
    HOLDS = "holds"
    IN_PART = "in part"
    FAILS = "does not hold"
    UNTESTED = "not tested"  # a number that a test needs was not found


@dataclass(frozen=True)
class Statement:
    """One thing that the paper says, and what must be true if it is right."""

    says: str
    test: str  # `passes` in words
    passes: Callable[[Findings], bool]
    in_abstract: bool = False

    def verdict(self, found: Findings) -> Verdict:
        try:
            return Verdict.HOLDS if self.passes(found) else Verdict.FAILS
        except NotFound:
            return Verdict.UNTESTED


@dataclass(frozen=True)
class Point:
    title: str
    result: str  # its file in results/audit/, and its figure in figures/audit/
    kinds: list[Kind]
    place: str  # where the paper says it
    paper: str  # what it says
    # What we find. Each sentence must be true of any divers, so it draws no conclusion. It must
    # also make sense alone, since one whose numbers do not exist is left out.
    finds: list[Sentence]
    statements: list[Statement]
    panels: str = ""  # its part of a figure that it shares
    others_notes: tuple[str, ...] = ()  # how the notes begin that are about the other part


@dataclass(frozen=True)
class JudgedPoint:
    """A point, with what was computed for it."""

    number: int
    point: Point
    found: Findings
    tests: list[tuple[Statement, Verdict]]  # none, unless the divers and settings are the paper's

    @property
    def verdict(self) -> Verdict | None:
        verdicts = {verdict for _, verdict in self.tests}
        if Verdict.UNTESTED in verdicts:
            return Verdict.UNTESTED
        if len(verdicts) > 1:
            return Verdict.IN_PART
        return next(iter(verdicts), None)

    @property
    def finding(self) -> str:
        """What we find. A sentence whose numbers do not exist is left out."""
        sentences = []
        for sentence in self.point.finds:
            try:
                sentences.append(_written(sentence, self.found))
            except NotFound:
                continue
        return " ".join(sentences) or "This could not be computed for these divers and settings."


def outcomes_of(points: list[Point], results: Mapping[str, Result]) -> list[JudgedPoint]:
    """Judge the points on the audit's results, which go by the stems of their files."""
    is_the_papers = not departures(results)
    outcomes = []
    for number, point in enumerate(points, 1):
        result = results[point.result]
        notes = [note for note in result.notes if not note.startswith(point.others_notes)]
        found = Findings(point.kinds, point.result, result, notes)
        statements = point.statements if is_the_papers else []
        tests = [(statement, statement.verdict(found)) for statement in statements]
        outcomes.append(JudgedPoint(number, point, found, tests))
    return outcomes


def departures(results: Mapping[str, Result]) -> list[str]:
    """How the values that the results were computed from differ from the paper's, in words.

    The audit's own settings count too, since a test means little on, say, two seeds.
    """
    ours = _joined({name: result.inputs for name, result in results.items()})
    config = published_like(ours)
    papers = _joined({name: inputs_of(f"audit/{name}", config) for name in results})
    if ours == papers:  # in any order of the keys
        return []
    return list(differences(papers, ours))


def _joined(inputs: dict[str, Sections]) -> Sections:
    """The parts of the config that the results have, each of which has only some of the divers."""
    joined: Sections = {}
    for name, sections in inputs.items():
        for section, keys in sections.items():
            key = f"audit.{name}" if section == "settings" else section
            joined[key] = joined.get(key, {}) | keys
    return joined


def _written(sentence: Sentence, found: Findings) -> str:
    if callable(sentence):
        return sentence(found)

    def filled_in(field: re.Match[str]) -> str:
        name, form = field["name"], field["form"]
        return shown(found[name], form) if form else found.roles[name]

    return FIELD.sub(filled_in, sentence)


def shown(value: float, form: str) -> str:
    return format(value, form).replace("-", "\N{MINUS SIGN}")


def headline(outcomes: list[JudgedPoint]) -> str:
    """Such as "Of 10 points in the paper, 3 hold, 4 hold in part and 3 do not hold"."""
    counts = Counter(outcome.verdict for outcome in outcomes)
    verbs = {
        Verdict.HOLDS: ("holds", "hold"),
        Verdict.IN_PART: ("holds in part", "hold in part"),
        Verdict.FAILS: ("does not hold", "do not hold"),
        Verdict.UNTESTED: ("was not tested", "were not tested"),
    }
    *others, last = (
        f"{counts[verdict]} {singular if counts[verdict] == 1 else plural}"
        for verdict, (singular, plural) in verbs.items()
        if counts[verdict]
    )
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"Of {len(outcomes)} points in the paper, {listed}"


def on_the_abstract(outcomes: list[JudgedPoint]) -> str:
    """How the paper's main conclusions fare, which the count of points does not show."""
    verdicts = [
        verdict
        for outcome in outcomes
        for statement, verdict in outcome.tests
        if statement.in_abstract
    ]
    return (
        f"The paper's main conclusions are those of its abstract. The audit tests {len(verdicts)} "
        f"of them, and {verdicts.count(Verdict.HOLDS)} hold."
    )
