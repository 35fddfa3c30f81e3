"""What a compute script is given, and how it is run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypedDict, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from porpoise.errors import NotApplicable
from porpoise.files import netcdf
from porpoise.files.netcdf import Result
from porpoise.files.table import Rows, write_table
from porpoise.model import REQUIRED_KEYS, Constants, Diver, Plant
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running

if TYPE_CHECKING:
    from snakemake.iocontainers import Snakemake

    from porpoise.config import schema
    from porpoise.config.values import GridKeys

Settings = TypeVar("Settings")
STAND_IN = 1.0  # which is in the range of every key


class DepthLimits(TypedDict):
    """The depths at which a run stops, as keyword arguments for `simulate`."""

    min_depth: float  # m; negative above the surface
    max_depth: float  # m


class RunArguments(TypedDict):
    """A run of the config for one diver, as keyword arguments for `simulate`."""

    horizon: float  # s
    steps_per_delay: int
    initial_error: float  # m
    initial_velocity: float  # m/s


class Job(Generic[Settings]):
    """The part of the config that one figure is computed from.

    `Settings` is the type of the figure's own section, so `Job[Regimes]` has the section `regimes`
    as its `settings`. A job has only the divers, roles and other sections that its figure declares
    in `porpoise/config/figures.py`. Asking for any other raises a KeyError.
    """

    def __init__(self, inputs: dict[str, Any], threads: int = 1) -> None:
        """`inputs` has the sections by name, with the figure's own under `settings`."""
        self.threads = threads
        self._inputs = inputs
        self.config = cast("schema.Config", inputs)  # for the sections that the figure borrows
        self._constants = Constants(**inputs["constants"])
        self.names: list[str] = list(inputs["divers"])  # of the divers

    @property
    def settings(self) -> Settings:
        """The figure's own section of the config."""
        settings: Settings = self._inputs["settings"]
        return settings

    @property
    def order(self) -> int:
        """The order of the collocation with which characteristic roots are found."""
        return int(self._inputs["spectrum"]["order"])

    def name_of(self, role: str) -> str:
        """Return the name of the diver who plays a role, such as `baseline` or `runaway`."""
        return str(self._inputs["roles"][role])

    def playing(self, role: str) -> Diver:
        """Return the diver who plays a role."""
        return self.diver(self.name_of(role))

    def diver(self, name: str) -> Diver:
        """Return a diver. A key that the job varies by itself is not given, and has a stand-in."""
        keys = dict.fromkeys(REQUIRED_KEYS, STAND_IN) | self._inputs["divers"][name]
        return Diver(constants=self._constants, **keys)

    def plant(self, name: str) -> Plant:
        """Return a diver's body and gear, for a figure that goes without their control."""
        return Plant(constants=self._constants, **self._inputs["divers"][name])

    def limits(self, plant: Plant) -> DepthLimits:
        """Return the depths at which the paper stops a run.

        It stops once the depth error, up or down, exceeds the target depth plus a margin. That is
        a margin above the surface, and a margin below twice the target depth.
        """
        margin = self._inputs["integration"]["stop_margin"]
        return {"min_depth": -margin, "max_depth": 2 * plant.target_depth + margin}


def run_for(diver: Diver, run: "schema.RunKeys") -> RunArguments:
    """Return a run of the config as this diver makes it, with its start as a depth error."""
    if "initial_depth" in run:
        initial_error = run["initial_depth"] - diver.target_depth
    else:
        initial_error = run["initial_error"]
    return {
        "horizon": run["horizon"],
        "steps_per_delay": run["steps_per_delay"],
        "initial_error": initial_error,
        "initial_velocity": run["initial_velocity"],
    }


def linear(grid: "GridKeys[float]") -> NDArray[np.float64]:
    """Return the points of a grid of the config, evenly spaced."""
    return np.linspace(grid["start"], grid["stop"], grid["points"])


def logarithmic(grid: "GridKeys[float]") -> NDArray[np.float64]:
    """Return the points of a grid of the config, evenly spaced on a logarithmic axis."""
    return np.geomspace(grid["start"], grid["stop"], grid["points"])


@contextmanager
def if_applicable(result: Result, subject: str) -> Iterator[None]:
    """Skip the rest of a block whose subject does not exist, and note why in the result.

    A diver who is unstable at every delay, for example, has no onset. The rest of the figure is
    still worth computing.
    """
    try:
        yield
    except NotApplicable as reason:
        result.note(f"{subject}: {reason}.")


def run_compute(
    compute: Callable[[Job[Any], Result], None],
    rule: "Snakemake",
    rows_of: Callable[[Result], Rows] | None = None,
) -> None:
    """Compute a result, and write it to the rule's first output.

    `compute(job, result)` adds its variables to an empty result. `rule` is the object `snakemake`
    that Snakemake defines in each script. If the rule also has the output `table`, `rows_of` makes
    that table from the result.
    """
    with running(rule) as values:
        result = Result(values["title"], values["inputs"])
        compute(Job(result.inputs, rule.threads), result)

        for note in result.notes:
            logger.info("%s", note)
        netcdf.write(result, Path(rule.output[0]))
        logger.info("wrote %s: %s", rule.output[0], ", ".join(result.variables))
        if rows_of:
            write_table(Path(rule.output.table), rows_of(result))
