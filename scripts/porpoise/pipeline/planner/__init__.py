"""What the Snakefile calls to build the rules and to decide what reruns. Start with `plan.py`."""
