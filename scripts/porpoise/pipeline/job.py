"""What a compute script is given, and how it is run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray

from porpoise import netcdf
from porpoise.errors import NotApplicable
from porpoise.files.table import Rows, write_table
from porpoise.model import Constants, Diver, Plant
from porpoise.netcdf import Result
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from porpoise.config.schema import Ordinal
    from porpoise.config.values import GridKeys

Settings = TypeVar("Settings")


class DepthLimits(TypedDict):
    min_depth: float
    max_depth: float


class Job(Generic[Settings]):
    """A typed view of one figure's slice of the config."""

    def __init__(self, inputs: dict[str, Any], threads: int = 1) -> None:
        self.threads = threads
        self._inputs = inputs
        self._constants = Constants(**inputs["constants"])
        self.names: list[str] = list(inputs["divers"])

    @property
    def settings(self) -> Settings:
        settings: Settings = self._inputs["settings"]
        return settings

    @property
    def order(self) -> int:
        return int(self._inputs["spectrum"]["order"])

    @property
    def ordinal(self) -> "Ordinal":
        ordinal: Ordinal = self._inputs["ordinal"]
        return ordinal

    def section(self, name: str) -> Any:
        """The settings of one of the paper's figures, for an audit of it."""
        return self._inputs[name]

    def name_of(self, role: str) -> str:
        return str(self._inputs["roles"][role])

    def playing(self, role: str) -> Diver:
        return self.diver(self.name_of(role))

    def diver(self, name: str) -> Diver:
        return Diver(constants=self._constants, **self._inputs["divers"][name])

    def plant(self, name: str) -> Plant:
        """A diver's body and gear, for a figure that declares no controller."""
        return Plant(constants=self._constants, **self._inputs["divers"][name])

    def limits(self, plant: Plant) -> DepthLimits:
        """The paper's rule: stop once |error| exceeds the target depth plus a margin."""
        margin = self._inputs["integration"]["stop_margin"]
        return {"min_depth": -margin, "max_depth": 2 * plant.target_depth + margin}


def linear(grid: "GridKeys[float]") -> NDArray[np.float64]:
    return np.linspace(grid["start"], grid["stop"], grid["points"])


def logarithmic(grid: "GridKeys[float]") -> NDArray[np.float64]:
    return np.geomspace(grid["start"], grid["stop"], grid["points"])


@contextmanager
def if_applicable(result: Result, subject: str) -> Iterator[None]:
    """If what the block computes does not exist for this input, note why and go on."""
    try:
        yield
    except NotApplicable as reason:
        result.note(f"{subject}: {reason}.")


def run_compute(
    compute: Callable[[Job[Any], Result], None],
    rule: Any,
    rows_of: Callable[[Result], Rows] | None = None,
) -> None:
    """Compute a result, and write it to the rule's first output.

    `rule` is the `snakemake` object that a script is given. If the rule also has the output
    `table`, `rows_of` makes that table from the result.
    """
    with running(rule) as values:
        result = Result(values["title"], values["inputs"])
        compute(Job(result.inputs, rule.threads), result)
        for note in result.notes:
            logger.warning("%s", note)
        netcdf.write(result, Path(rule.output[0]))
        logger.info("wrote %s: %s", rule.output[0], ", ".join(result.variables))
        if rows_of:
            write_table(Path(rule.output.table), rows_of(result))
