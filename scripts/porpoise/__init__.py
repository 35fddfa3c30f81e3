"""A scuba diver as a delayed PD controller on an unstable buoyancy equilibrium.

The public API is the names in `__init__.pyi`; the submodules are internal. Each name is imported on
first use, so that a pipeline job loads, and depends on, only the modules that it needs.
"""

import lazy_loader

__version__ = "0.6.1"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
