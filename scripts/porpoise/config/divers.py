"""`load_divers`: the divers of a config folder, of the build that is running, or of a result."""

import json
import os
from pathlib import Path
from typing import Any

from porpoise.config.load import build_divers, load_config
from porpoise.config.slices import parameters_of
from porpoise.errors import InputError
from porpoise.model import REQUIRED_KEYS, Diver

# A build leaves its divers in this environment variable, which its jobs inherit.
BUILD_VARIABLE = "PORPOISE_BUILD"


def load_divers(folder: str | os.PathLike[str] | None = None) -> dict[str, Diver]:
    """Read and check the divers of a config folder, or of a result.

    In a job of a build, the build's own folder gives the divers that the build uses, with any
    ``configfile:``, ``--configfile`` and ``--config``. In a study's own rule, prefer a result as
    the rule's input, since the rule then reruns when a diver changes::

        divers = porpoise.load_divers("results/stability_chart.nc")

    Parameters
    ----------
    folder : str or Path, optional
        A folder that contains config.yaml and divers.yaml, or a NetCDF result. By default it is
        the running build's folder, or else ``config``.

    Returns
    -------
    dict of str to Diver
        The divers by name, in the config's order. A result has those that it was computed from.

    Raises
    ------
    InputError
        If the config has faults, each of which the message lists with its file and line. Also if
        the running build has several sets of divers, or the result has no whole divers.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> diver.target_depth, diver.delay
    (15.0, 2.0)
    """
    path = Path("config" if folder is None else folder)
    if path.is_file() or path.suffix == ".nc":
        return _divers_of_result(path)
    build = json.loads(os.environ.get(BUILD_VARIABLE, "null"))
    if build is None or (folder is not None and str(path.resolve()) != build["folder"]):
        return build_divers(load_config(path))
    if len(build["configs"]) > 1:
        raise InputError(
            "this build has several configs, whose divers differ. Give load_divers a result of the "
            "one that you mean, such as results/stability_chart.nc"
        )
    return build_divers(build["configs"][0])


def announce_build(folder: Path, config: dict[str, Any], is_first: bool) -> None:
    """Tell the jobs of a build its divers. This is called each time that the workflow is loaded."""
    divers = {"divers": parameters_of(config["divers"], config), "constants": config["constants"]}
    configs = [] if is_first else json.loads(os.environ[BUILD_VARIABLE])["configs"]
    if divers not in configs:
        configs = [*configs[:1], divers]  # two are enough to tell that there are several
    os.environ[BUILD_VARIABLE] = json.dumps({"folder": str(folder.resolve()), "configs": configs})


def _divers_of_result(path: Path) -> dict[str, Diver]:
    from porpoise.files import netcdf  # which loads netCDF4, for which a folder need not wait

    inputs = netcdf.read(path, select=lambda sizes: dict.fromkeys(sizes, slice(0))).inputs
    divers = inputs.get("divers", {})
    if not divers or not all(keys.keys() >= REQUIRED_KEYS for keys in divers.values()):
        raise InputError(
            f"{path}: has no whole divers, as it leaves out the keys that it does not use. "
            "results/stability_chart.nc has every diver of its config"
        )
    for keys in divers.values():
        keys.setdefault("polytropic_reference", "surface")  # the default up to release 0.5.0
    return build_divers(inputs)
