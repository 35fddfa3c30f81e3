"""The job's side: what a script uses to get its values, write its log and stamp its output.

A job is one run of a script by Snakemake. It is handed a recipe (`recipe.py`), which lists all that
its outputs are made from. Beside each output it leaves a stamp (`stamp.py`), which records that
recipe. Start with `running.py`, which wraps every script.
"""
