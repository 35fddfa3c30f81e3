"""The command `porpoise accept`, which records a study's results as its claims.

A claim is a row of config/claims.tsv: a value that the target `check` requires a result to have.
"""

import shlex
from pathlib import Path

from porpoise.paper.accept import accepted, what_changed
from porpoise.paper.claims_file import CLAIMS, read_claims_file
from porpoise.paper.lookup import read_results
from porpoise.workflow.freshness import CLAIMABLE, current_results
from porpoise.workflow.last_build import recorded_options


def accept() -> list[str]:
    """Rewrite the claims of the study in the working folder, and return the lines to print."""
    old = read_claims_file(CLAIMS)
    current = current_results()
    results = read_results(map(Path, current.files), current.divers)
    new = accepted(old, results)
    new.write(CLAIMS)

    lines = []
    options = recorded_options()
    if options:
        lines.append(f"The results were built with {shlex.join(options)}. Give `check` the same.")
    if "divers" not in results:
        lines.append(
            f"No claim covers the regimes and margins, as {CLAIMABLE['divers']} has not been "
            "built. Build it, and accept again."
        )
    return [*lines, *what_changed(old, new), *current.left_out]
