"""Results as NetCDF files that describe themselves by the CF conventions.

A compute script fills in a `Result` and calls `write`. A plot script gets it back from `read`.
"""

import json
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Any

# Files are renamed into place whole, so they need no lock, and some file systems have none.
# HDF5 reads this as it is loaded.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

import netCDF4
import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise import __version__
from porpoise.errors import InputError
from porpoise.files.atomic import replacing

FORMAT_VERSION = 1
REFERENCE = (
    "Herho et al., An Idealized Delay-Differential Model of Scuba Diver Porpoising and "
    "Runaway Ascent"
)


# This stands for a variable's values when they are too many to hold in memory. The caller of
# `writing` then puts them in the file, a part at a time.
LATER = np.empty(0)

# From the size of each dimension to the places along it that are wanted.
Selection = Callable[[dict[str, int]], dict[str, slice]]


class NoSuchVariable(KeyError):
    """A result was asked for a variable that it lacks, as one of an earlier release may."""


@dataclass
class Variable:
    """An array of numbers or text, with the names of its dimensions, and its units and meaning."""

    dimensions: tuple[str, ...]
    values: NDArray[Any]
    attributes: dict[str, Any]


@dataclass
class Result:
    """The contents of one file. NaN marks a value that does not exist, and `notes` say why."""

    title: str = ""
    inputs: dict[str, Any] = field(default_factory=dict)  # the parameters and settings used
    variables: dict[str, Variable] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, name: str, over: str, values: ArrayLike, units: str, long_name: str) -> None:
        """Add a variable over the dimensions in `over`, such as "diver time", or "" for none."""
        array = np.asarray(values)
        dimensions = tuple(over.split())
        is_axis = dimensions == (name,)
        if not is_axis and values is not LATER:
            shape = tuple(self[dimension].size for dimension in dimensions)
            assert array.shape == shape, f"{name} has shape {array.shape}, not {shape}"
        self.variables[name] = Variable(dimensions, array, {"units": units, "long_name": long_name})

    def axis(self, name: str, values: ArrayLike, units: str, long_name: str) -> None:
        """Add a dimension and its coordinate."""
        self.add(name, name, values, units, long_name)

    def flags(
        self,
        name: str,
        over: str,
        values: ArrayLike,
        meanings: type[IntEnum] | Sequence[str],
        long_name: str,
    ) -> None:
        """Add a variable whose values stand for an enum's members, or are indices of names."""
        if isinstance(meanings, type):
            names = {int(member): member.name for member in meanings}
        else:
            names = dict(enumerate(meanings))
        self.add(name, over, values, "1", long_name)
        variable = self.variables[name]
        variable.values = variable.values.astype(np.int8)
        variable.attributes |= {
            "flag_values": np.array(list(names), dtype=np.int8),
            "flag_meanings": " ".join(names.values()).lower(),
        }

    def note(self, sentence: str) -> None:
        """Add something that a reader of the result must know, unless it is there already."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def flagged(self, name: str, meaning: str) -> NDArray[np.bool_]:
        """Where a flag variable has this meaning."""
        values, meanings = self._flags_of(name)
        return np.asarray(self[name] == values[meanings.index(meaning)])

    def meaning(self, name: str, at: tuple[int, ...]) -> str:
        """The meaning of a flag variable's value at this index."""
        values, meanings = self._flags_of(name)
        return meanings[values.index(self[name][at])]

    def _flags_of(self, name: str) -> tuple[list[int], list[str]]:
        """The values that a flag variable can have, and the meaning of each."""
        attributes = self._variable(name).attributes
        return list(attributes["flag_values"]), attributes["flag_meanings"].split()

    def __getitem__(self, name: str) -> Any:
        """A variable's own array, not a copy, or its number if it has no dimensions."""
        return self._variable(name).values[()]

    def _variable(self, name: str) -> Variable:
        if name not in self.variables:
            raise NoSuchVariable(name)
        return self.variables[name]

    def __contains__(self, name: str) -> bool:
        return name in self.variables


def write(result: Result, path: Path) -> None:
    """Write the whole result. The file appears only once it is complete."""
    with writing(result, path):
        pass


@contextmanager
def writing(result: Result, path: Path) -> Iterator[netCDF4.Dataset]:
    """Write the result, and give the open file, for the values that are `LATER` to be put in.

    The notes are written last, so more may be added meanwhile.
    """
    with replacing(path) as draft, _created(draft) as file:
        file.setncatts(_file_attributes(result))
        for name, variable in result.variables.items():
            _store(file, name, variable)
        yield file
        if result.notes:
            file.setncattr("comment", "\n".join(result.notes))


def _file_attributes(result: Result) -> dict[str, object]:
    """What the file says of itself. Each section of the inputs is an attribute, as JSON."""
    attributes: dict[str, object] = {
        "Conventions": "CF-1.11",
        "title": result.title,
        "source": f"porpoise {__version__}",
        "history": "Written by the porpoise workflow",  # undated, so that reruns give equal bytes
        "references": REFERENCE,
        "porpoise_version": __version__,
        "format_version": np.int32(FORMAT_VERSION),
        "inputs": " ".join(result.inputs),
    }
    return attributes | {name: json.dumps(values) for name, values in result.inputs.items()}


def _store(file: netCDF4.Dataset, name: str, variable: Variable) -> None:
    values = variable.values
    is_axis = variable.dimensions == (name,)
    if is_axis:
        file.createDimension(name, values.size)
    is_text = values.dtype.kind == "U"
    may_have_gaps = values.dtype.kind == "f" and not is_axis  # CF allows an axis none
    stored = file.createVariable(
        name,
        str if is_text else values.dtype,
        variable.dimensions,
        fill_value=np.nan if may_have_gaps else None,
    )
    stored.setncatts(variable.attributes)
    if values.size:
        stored[...] = values.astype(object) if is_text else values


@contextmanager
def _created(path: Path) -> Iterator[netCDF4.Dataset]:
    """A new file, in which a failed write raises OSError, as it does in any other."""
    try:
        with netCDF4.Dataset(path, "w") as file:
            yield file
    except RuntimeError as error:
        if str(error) == "NetCDF: HDF error":  # which is all that it says of a failed write
            raise OSError(f"{error}. The disk or your quota may be full") from error
        raise


def read(path: Path, select: Selection | None = None) -> Result:
    """Read a result: all of it, or the part of each dimension that `select` chooses."""
    try:
        file = netCDF4.Dataset(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Delete it and run again") from None
    with file:
        file.set_auto_mask(False)
        if getattr(file, "format_version", None) != FORMAT_VERSION:
            raise InputError(f"{path}: is not a porpoise result of format {FORMAT_VERSION}")
        sizes = {name: dimension.size for name, dimension in file.dimensions.items()}
        places = select(sizes) if select else {}
        return Result(
            title=file.title,
            inputs={name: json.loads(file.getncattr(name)) for name in file.inputs.split()},
            variables={name: _loaded(stored, places) for name, stored in file.variables.items()},
            notes=getattr(file, "comment", "").splitlines(),
        )


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """Open any NetCDF file, such as one that a study's own rule has written. A gap is NaN."""
    with netCDF4.Dataset(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*converting a masked element to nan")
        yield file


def read_notes(path: Path) -> list[str]:
    """Read only a result's notes."""
    with netCDF4.Dataset(path) as file:
        return str(getattr(file, "comment", "")).splitlines()


def _loaded(stored: "netCDF4.Variable[Any]", places: dict[str, slice]) -> Variable:
    """A variable at these places along its dimensions, or all of it if none are given."""
    wanted = tuple(places[name] for name in stored.dimensions) if places else ...
    values = np.asarray(stored[wanted], dtype=str if stored.dtype is str else None)
    attributes = {key: stored.getncattr(key) for key in stored.ncattrs() if key != "_FillValue"}
    return Variable(stored.dimensions, values, attributes)
