"""An older name for `experiments`, kept because users' own figures may import it."""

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

# Python looks in `sys.modules` before it looks for a file. With these entries a line such as
# `from porpoise.protocols.caveats import ...` works, although `protocols` is no folder.
for module in caveats, patterns, quoted, ramp, recovery, slopes, spring, steady, trend:
    other_name = module.__name__.replace("experiments", "protocols")
    sys.modules[other_name] = module
