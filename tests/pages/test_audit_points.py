"""The audit's points without its results. tests/workflow/test_audit.py has them with those."""

import pytest

from docs_text import page
from porpoise.audit.findings import Findings
from porpoise.audit.points import POINTS, WEIGHT
from porpoise.audit.verdicts import JudgedPoint, Verdict, headline
from porpoise.files.netcdf import Result

HOLDS, FAILS, UNTESTED = Verdict.HOLDS, Verdict.FAILS, Verdict.UNTESTED


def outcome_of(*verdicts):
    tests = [(WEIGHT.statements[0], verdict) for verdict in verdicts]
    return JudgedPoint(1, WEIGHT, Findings([], "sensitivity", Result(), []), tests)


@pytest.mark.parametrize(
    ("tests", "verdict"),
    [
        ([HOLDS, HOLDS], "holds"),
        ([HOLDS, FAILS], "in part"),
        ([FAILS, FAILS], "does not hold"),
        ([HOLDS, UNTESTED], "not tested"),
        ([], None),
    ],
)
def test_a_points_verdict_comes_from_its_tests(tests, verdict):
    assert outcome_of(*tests).verdict == verdict


def test_the_headline_counts_the_verdicts():
    outcomes = [outcome_of(HOLDS), outcome_of(FAILS), outcome_of(FAILS), outcome_of(UNTESTED)]
    assert headline(outcomes).endswith("1 holds, 2 do not hold and 1 was not tested")
    assert headline(outcomes[1:3]) == "Of 2 points in the paper, 2 do not hold"


def test_a_parameter_that_a_study_leaves_out_has_an_empty_row_and_fails_no_test():
    result = Result()
    result.axis("parameter", ["delay"], "1", "parameter")
    result.add("abscissa", "parameter", [0.6], "1", "")
    result.add("growth_rate", "parameter", [0.08], "s-1", "")
    found = Findings(WEIGHT.kinds, "sensitivity", result, [])
    ids = [f"sensitivity.weight_excess.{name}" for name in ("critical_delay", "abscissa")]
    ids.append("sensitivity.delay.growth_rate")
    assert [row.id for row in found.rows] == ids
    assert [name in found for name in ids] == [False, False, True]
    assert WEIGHT.statements[0].verdict(found) == "not tested"


def test_the_manual_has_each_points_sentences():
    """docs/refresh rewrites them."""
    manual = " ".join(page("audit").split())
    for number, point in enumerate(POINTS, 1):
        saying = f"**The paper says,** in {point.place}: {point.paper}"
        assert f"## {number}. {point.title} {saying}" in manual
        for statement in point.statements:
            assert f"| {statement.says} | {statement.test} |" in manual
