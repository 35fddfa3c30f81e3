"""Read, merge and check the config, and report every fault at once."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from porpoise.config.consistency import inconsistencies
from porpoise.config.document import Document, parse_yaml, read_yaml
from porpoise.config.sweeps import sweep_faults
from porpoise.config.validate import validate
from porpoise.config.workload import overloads
from porpoise.errors import InputError
from porpoise.model import Constants, Diver


def load_divers(folder: str | Path = "config") -> dict[str, Diver]:
    """The divers, by name, of a folder that holds config.yaml and divers.yaml."""
    return build_divers(load_config(Path(folder)))


def load_config(
    folder: Path, extra_files: Iterable[Path] = (), overrides: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The folder's config as a `schema.Config`, under the extra files and then the overrides."""
    document = Document()
    settings, divers, *extras = _read(
        [folder / "config.yaml", folder / "divers.yaml", *extra_files]
    )
    for section in sorted(settings.values.keys() & divers.values.keys()):
        divers.fault((section,), f"is repeated; it is also at {settings.origins[section,]}")
    divers.origins.setdefault(("divers",), divers.origins[()])
    as_yaml = json.dumps(overrides or {}, ensure_ascii=False)
    for layer in [settings, divers, *extras, parse_yaml(as_yaml, "--config", numbered=False)]:
        document.update(layer)

    config = validate(document)
    built = build_divers(config)
    for key, problem in [
        *inconsistencies(config, built, document),
        *overloads(config, built),
        *sweep_faults(config),
    ]:
        document.fault(key, problem)
    _refuse(document.faults)
    return config


def build_divers(config: dict[str, Any]) -> dict[str, Diver]:
    if "constants" not in config:
        return {}
    constants = Constants(**config["constants"])
    return {
        name: Diver(constants=constants, **{key: keys[key] for key in keys if key != "label"})
        for name, keys in config.get("divers", {}).items()
    }


def _read(paths: list[Path]) -> list[Document]:
    documents, faults = [], []
    for path in paths:
        try:
            documents.append(read_yaml(path))
        except InputError as error:
            faults.append(str(error))
    _refuse(faults)
    return documents


def _refuse(faults: list[str]) -> None:
    if faults:
        count = f"{len(faults)} faults" if len(faults) > 1 else "a fault"
        raise InputError("\n  ".join([f"The config has {count}:", *faults]))
