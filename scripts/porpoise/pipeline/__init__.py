"""All that joins porpoise to Snakemake.

The files here are a job's side: how a script gets its recipe (`recipe.py`), writes its log and
leaves a stamp (`stamp.py`). Start with `running.py`. `planner/` is the side of the Snakefile.
"""
