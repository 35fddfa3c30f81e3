"""Another name for `experiments`, which users' own figures may import."""

import sys

from porpoise.experiments import (
    caveats,
    patterns,
    quoted,
    ramp,
    recovery,
    slopes,
    spring,
    steady,
    trend,
)

for module in caveats, patterns, quoted, ramp, recovery, slopes, spring, steady, trend:
    sys.modules[module.__name__.replace("experiments", "protocols")] = module
