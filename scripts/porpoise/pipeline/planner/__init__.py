"""Snakemake's side: what the Snakefile calls to build the rules and to decide what reruns.

Start with `plan.py`, which the rules call. It gives each job a recipe (`recipes.py`), which lists
all that the job's outputs are made from. The job leaves that recipe beside each output, in a stamp.
A later run repeats the job only if the stamps no longer agree with the recipe and the files.
"""
