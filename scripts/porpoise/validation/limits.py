"""Sizes past which input is taken for a mistake and refused."""

MAX_STEPS = 50_000_000  # in one run, whose record then takes 1.2 GB
MAX_TOTAL_STEPS = 100_000_000_000  # in one batch of runs
MAX_GRID_POINTS = 5_000_000  # in one plane
MAX_SWEEP_POINTS = 1_000_000_000  # whose result then takes 42 GB
MAX_CHUNKS = 10_000  # in one sweep

MAX_BYTES = 1_000_000  # in one input file
MAX_VALUES = 20_000  # keys and values in one YAML file, with aliases expanded
MAX_NESTING = 20  # levels of lists and mappings in one YAML file

# A logbook of 2,000 dives of an hour at 1 s has 7 million samples, and as UDDF 700 MB.
MAX_LOG_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 200_000_000  # of all the files in an archive
MAX_FIT_BYTES = 20_000_000  # for its one dive
MAX_XML_TOKEN = 1_000_000  # characters in one tag or comment; a longer one may be refused
MAX_DIVES = 20_000  # in one log
MAX_LOG_SAMPLES = 30_000_000  # in one log
MAX_DIVE_SAMPLES = 2_000_000  # in one dive
