"""Every use of what Snakemake does not document, so that a new release is tried in one place.

- `command.py` tells how Snakemake was started, and where its config came from.
- `rules.py` adjusts the rules once they have been read.
- `run.py` tells which jobs were planned, and how they ended.
- `reruns.py` lets the stamps decide which jobs run again.
- `workarounds.py` avoids three faults of Snakemake's.

Snakemake's objects have no types that mypy can see, so only the tests check these uses. The
Snakefile therefore refuses a release other than the tested one.
"""
