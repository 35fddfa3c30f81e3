"""Write the parts of docs/audit.md that come from the audit's results. docs/refresh runs this."""

import re
import textwrap
from collections.abc import Mapping
from pathlib import Path

from porpoise.audit.points import POINTS
from porpoise.audit.verdicts import JudgedPoint, departures, headline, on_the_abstract, outcomes_of
from porpoise.errors import InputError
from porpoise.files import netcdf
from porpoise.files.netcdf import Result

# What lies between two such comments is rewritten.
PART = re.compile(r"(<!-- docs/refresh writes (?P<name>.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
LINE_LENGTH = 100


def with_verdicts(page: str, results: Mapping[str, Result]) -> str:
    """The manual's page, with its summary and the opening of each point written anew."""
    if changes := departures(results):
        raise InputError(f"the manual needs the audit of the paper's config, but {changes[0]}")
    outcomes = outcomes_of(POINTS, results)
    parts = {f"point {outcome.number}": _opening(outcome) for outcome in outcomes}
    parts["the summary"] = _summary(outcomes)
    return PART.sub(lambda part: f"{part[1]}{parts[part['name']]}\n\n{part[3]}", page)


def _summary(outcomes: list[JudgedPoint]) -> str:
    rows = ["| point | verdict |", "| --- | --- |"]
    for outcome in outcomes:
        anchor = f"{outcome.number} {outcome.point.title}".lower().replace(" ", "-")
        rows.append(f"| [{_heading(outcome)}](#{anchor}) | {outcome.verdict} |")
    counts = _paragraph(f"**{headline(outcomes)}.** {on_the_abstract(outcomes)}")
    return "\n\n".join([counts, "\n".join(rows)])


def _opening(outcome: JudgedPoint) -> str:
    rows = ["| statement | test | verdict |", "| --- | --- | --- |"]
    for statement, verdict in outcome.tests:
        rows.append(f"| {statement.says} | {statement.test} | {verdict} |")
    return "\n\n".join(
        [
            f"## {_heading(outcome)}",
            _paragraph(f"**The paper says,** in {outcome.point.place}: {outcome.point.paper}"),
            _paragraph(f"**We find.** {outcome.finding}"),
            "\n".join(rows),
        ]
    )


def _heading(outcome: JudgedPoint) -> str:
    return f"{outcome.number}. {outcome.point.title}"


def _paragraph(text: str) -> str:
    return textwrap.fill(text, LINE_LENGTH, break_on_hyphens=False)


if __name__ == "__main__":
    built = {path.stem: netcdf.read(path) for path in Path("results/audit").glob("*.nc")}
    manual = Path(__file__).with_name("audit.md")
    manual.write_text(with_verdicts(manual.read_text("utf-8"), built), "utf-8")
