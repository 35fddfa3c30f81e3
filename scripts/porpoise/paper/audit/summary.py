"""The audit's verdicts, counted up in a sentence or two."""

from collections import Counter

from porpoise.paper.audit.verdicts import Outcome, Verdict


def headline(outcomes: list[Outcome]) -> str:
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


def on_the_abstract(outcomes: list[Outcome]) -> str:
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
