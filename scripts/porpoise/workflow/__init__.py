"""Snakemake's side: what the Snakefile calls to build the rules and to decide what reruns."""
