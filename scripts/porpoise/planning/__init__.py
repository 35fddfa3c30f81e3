"""What the Snakefile calls to plan a run. No script imports this."""
