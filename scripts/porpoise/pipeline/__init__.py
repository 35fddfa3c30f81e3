"""What ties a script to Snakemake: its job, its log and its stamp."""
