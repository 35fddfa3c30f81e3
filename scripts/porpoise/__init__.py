"""A scuba diver as a delayed PD controller on an unstable buoyancy equilibrium.

The names in `__all__` are the public API; the submodules are internal. Each name is imported on
first use, so that a pipeline job loads, and depends on, only the modules that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from porpoise.config.load import load_divers
    from porpoise.diagnostics import amplitude, autocorrelation, period, recovery_rate, variance
    from porpoise.ensemble import Ensemble, simulate_ensemble
    from porpoise.errors import InputError, NotApplicable, PorpoiseError, ResolutionError
    from porpoise.escape import escape_boundary
    from porpoise.hopf import Onset, critical_delay, hopf_boundary, hopf_onset
    from porpoise.integrator import Outcome, Run, drift, simulate
    from porpoise.margins import escape_margins
    from porpoise.model import Constants, Diver, Groups, Plant
    from porpoise.orbits import Orbit, periodic_orbits
    from porpoise.ordinal import complexity_entropy
    from porpoise.quasipolynomial import characteristic
    from porpoise.response import frequency_response
    from porpoise.root_map import rightmost_roots
    from porpoise.spectrum import characteristic_roots, rightmost_root
    from porpoise.study import snakefile

__version__ = "0.1.0"

__all__ = [
    "Constants",
    "Diver",
    "Ensemble",
    "Groups",
    "InputError",
    "NotApplicable",
    "Onset",
    "Orbit",
    "Outcome",
    "Plant",
    "PorpoiseError",
    "ResolutionError",
    "Run",
    "amplitude",
    "autocorrelation",
    "characteristic",
    "characteristic_roots",
    "complexity_entropy",
    "critical_delay",
    "drift",
    "escape_boundary",
    "escape_margins",
    "frequency_response",
    "hopf_boundary",
    "hopf_onset",
    "load_divers",
    "period",
    "periodic_orbits",
    "recovery_rate",
    "rightmost_root",
    "rightmost_roots",
    "simulate",
    "simulate_ensemble",
    "snakefile",
    "variance",
]

# Lightest first: the search stops at the first module that has the name.
_MODULES = (
    "errors study model hopf diagnostics quasipolynomial spectrum root_map ordinal config.load "
    "integrator ensemble response margins escape orbits"
)


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in _MODULES.split():
            if found := getattr(import_module(f"porpoise.{module}"), name, None):
                globals()[name] = found  # so that the search is made once
                return found
    raise AttributeError(f"module 'porpoise' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
