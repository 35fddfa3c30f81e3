"""Read Snakemake's undocumented attributes, and stop with a clear error where one is gone."""

from importlib import import_module
from operator import attrgetter
from typing import Any

from porpoise.errors import PorpoiseError, exit_on_error

TESTED_SERIES = "9.27"  # the releases of Snakemake with which this folder is known to work


@exit_on_error()
def internal(owner: object, attribute: str) -> Any:
    """Return `owner.attribute`, or end the run with the advice to install the tested Snakemake.

    `owner` is an object of Snakemake's, or the name of one of its modules. `attribute` may have
    dots, as in `internal(workflow, "dag.jobs")`.
    """
    try:
        if isinstance(owner, str):
            return attrgetter(attribute)(import_module(owner))
        return attrgetter(attribute)(owner)
    except (AttributeError, ImportError):
        raise PorpoiseError(
            f"This Snakemake has no {_name_of(owner)}.{attribute}, which porpoise needs. "
            f"Install the tested release: pip install 'snakemake=={TESTED_SERIES}.*'"
        ) from None


def _name_of(owner: object) -> str:
    """Return the name of a module or a class, and for any other object that of its class."""
    if isinstance(owner, str):
        return owner
    return getattr(owner, "__name__", type(owner).__name__)


def untested_release() -> str | None:
    """Return Snakemake's version if it is outside the tested series, and otherwise None."""
    version = str(internal("snakemake", "__version__"))
    if version.startswith(f"{TESTED_SERIES}."):
        return None
    return version
