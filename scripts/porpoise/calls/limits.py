"""Sizes past which input is taken for a mistake and refused."""

MAX_STEPS = 50_000_000  # in one run, whose record then takes 1.2 GB
MAX_TOTAL_STEPS = 100_000_000_000  # in one batch of runs
MAX_GRID_POINTS = 5_000_000  # in one plane
MAX_SWEEP_POINTS = 1_000_000_000  # whose result then takes 42 GB
MAX_CHUNKS = 10_000  # in one sweep

MAX_BYTES = 1_000_000  # in one input file
MAX_VALUES = 20_000  # keys and values in one YAML file, with aliases expanded
MAX_NESTING = 20
