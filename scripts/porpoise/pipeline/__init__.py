"""What the workflow and its scripts share. Plain Python: nothing here imports Snakemake."""
