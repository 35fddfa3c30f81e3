"""Read, merge and check the config, and report every fault at once."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from porpoise.config.consistency import inconsistencies
from porpoise.config.document import OWN_SECTION, Document, parse_yaml, read_yaml
from porpoise.config.slices import parameters_of
from porpoise.config.sweeps import sweep_faults
from porpoise.config.validate import validate
from porpoise.config.workload import overloads
from porpoise.errors import InputError
from porpoise.model import Constants, Diver


class Values(NamedTuple):
    """A layer of config that comes from no file."""

    source: str  # as an error names it
    values: Mapping[str, Any]


def load_divers(folder: str | Path = "config") -> dict[str, Diver]:
    """Read and check the divers of a config folder.

    Parameters
    ----------
    folder : str or Path, default "config"
        The folder that contains config.yaml and divers.yaml.

    Returns
    -------
    dict of str to Diver
        The divers by name, in the file's order.

    Raises
    ------
    InputError
        If the config has faults. The message lists each with its file and line.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> diver.target_depth, diver.delay
    (15.0, 2.0)
    """
    return build_divers(load_config(Path(folder)))


def load_config(
    folder: Path, layers: Iterable[Path | Values] = (), overrides: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The folder's config as a `schema.Config`, under the layers and then the overrides.

    A study's own section is there too, unchecked, if a file has one.
    """
    require_folder(folder)
    document = Document()
    settings, divers, *extras = _read(
        [
            folder / "config.yaml",
            folder / "divers.yaml",
            *layers,
            Values("--config", overrides or {}),
        ]
    )
    for section in sorted(settings.values.keys() & divers.values.keys()):
        divers.fault((section,), f"is repeated; it is also at {settings.origins[section,]}")
    divers.origins.setdefault(("divers",), divers.origins[()])
    for layer in [settings, divers, *extras]:
        document.update(layer)
    own = {OWN_SECTION: document.values.pop(OWN_SECTION)} if OWN_SECTION in document.values else {}

    config = validate(document)
    built = build_divers(config)
    for key, problem in [
        *inconsistencies(config, built, document),
        *overloads(config, built),
        *sweep_faults(config),
    ]:
        document.fault(key, problem)
    _refuse(document.faults)
    return config | own


def require_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {folder.absolute()}. Work in the top folder of a clone or of a "
            "study, or start a study with `porpoise init <folder>`"
        )


def build_divers(config: dict[str, Any]) -> dict[str, Diver]:
    if "constants" not in config:
        return {}
    constants = Constants(**config["constants"])
    parameters = parameters_of(config.get("divers", {}), config)
    return {name: Diver(constants=constants, **keys) for name, keys in parameters.items()}


def _read(layers: list[Path | Values]) -> list[Document]:
    documents, faults = [], []
    for layer in layers:
        try:
            documents.append(_parsed(layer) if isinstance(layer, Values) else read_yaml(layer))
        except InputError as error:
            faults.append(str(error))
    _refuse(faults)
    return documents


def _parsed(layer: Values) -> Document:
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return dict(value)
        return value.tolist() if hasattr(value, "tolist") else str(value)  # as from NumPy

    ours = {key: value for key, value in layer.values.items() if key != OWN_SECTION}
    as_yaml = json.dumps(ours, ensure_ascii=False, default=plain)
    return parse_yaml(as_yaml, layer.source, numbered=False)


def _refuse(faults: list[str]) -> None:
    if faults:
        count = f"{len(faults)} faults" if len(faults) > 1 else "a fault"
        raise InputError("\n  ".join([f"The config has {count}:", *faults]))
