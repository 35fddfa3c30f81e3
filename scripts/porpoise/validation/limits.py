"""Sizes past which input is taken for a mistake and refused."""

MAX_STEPS = 50_000_000  # in one run, whose record then takes 1.2 GB
MAX_TOTAL_STEPS = 100_000_000_000  # in one batch of runs
MAX_GRID_POINTS = 5_000_000  # in one plane
MAX_SWEEP_POINTS = 1_000_000_000  # whose result then takes 42 GB
MAX_CHUNKS = 10_000  # in one sweep

MAX_BYTES = 1_000_000  # in one input file
MAX_VALUES = 20_000  # keys and values in one YAML file, with aliases expanded
MAX_NESTING = 20  # levels of lists and mappings in one YAML file

# A log is read whole, and its text may take nine times as much memory as its bytes.
MAX_LOG_BYTES = 200_000_000  # of a file, and of all the files in an archive once unpacked
MAX_FIT_BYTES = 20_000_000  # for its one dive
MAX_XML_TOKEN = 1_000_000  # characters in one tag or comment; a longer one may be refused
MAX_DIVES = 20_000  # in one log
MAX_LOG_SAMPLES = 30_000_000  # in one log
MAX_DIVE_SAMPLES = 2_000_000  # in one dive
