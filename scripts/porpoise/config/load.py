"""Read, merge and check the config, and report every fault at once."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from porpoise.config.consistency import inconsistencies
from porpoise.config.document import OWN_SECTION, TOP, Document
from porpoise.config.parsing import parse_yaml, read_yaml
from porpoise.config.schema import USUAL_SPREADS
from porpoise.config.slices import parameters_of
from porpoise.config.sweeps import sweep_faults
from porpoise.config.validate import validate
from porpoise.config.workload import overloads
from porpoise.errors import InputError
from porpoise.model import Constants, Diver


class GivenValues(NamedTuple):
    """A layer of config that comes from no file."""

    source: str  # as an error names it
    values: Mapping[str, Any]


def load_config(
    folder: Path,
    layers: Iterable[Path | GivenValues] = (),
    overrides: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Read and check a config. The result has the keys of `schema.Config`.

    The folder's config.yaml and divers.yaml are read first. Each of the `layers` is laid over them
    in turn, and last the `overrides`, which are those of `--config`. A study's own section is in
    the result too, unchecked, if a file has one. Raises InputError, which lists every fault.
    """
    require_folder(folder)
    document = _merged(folder, [*layers, GivenValues("--config", overrides or {})])
    unchecked = {}
    if OWN_SECTION in document.values:
        unchecked[OWN_SECTION] = document.values.pop(OWN_SECTION)

    config = validate(document)
    divers = build_divers(config)
    faults_across_keys = [
        *inconsistencies(config, divers, document),
        *overloads(config, divers),
        *sweep_faults(config),
    ]
    for key, problem in faults_across_keys:
        document.fault(key, problem)
    _refuse_if_any(document.faults)
    return config | unchecked


def require_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {folder.absolute()}. Work in the top folder of a clone or of a "
            "study, or start a study with `porpoise init <folder>`"
        )


def build_divers(config: dict[str, Any]) -> dict[str, Diver]:
    """A validated config's divers by name. There are none if its constants had a fault."""
    if "constants" not in config:
        return {}
    constants = Constants(**config["constants"])
    parameters = parameters_of(config.get("divers", {}), config)
    return {name: Diver(constants=constants, **keys) for name, keys in parameters.items()}


def _merged(folder: Path, layers: list[Path | GivenValues]) -> Document:
    """The folder's two files as one document, with these layers laid over it."""
    settings, divers, *others = _read_all([folder / "config.yaml", folder / "divers.yaml", *layers])
    # The two files are halves of one config, so neither may override the other.
    for section in sorted(settings.values.keys() & divers.values.keys()):
        key = (section,)
        divers.fault(key, f"is repeated; it is also at {settings.origins[key]}")
    # If there are no divers at all, the fault is to name divers.yaml.
    divers.origins.setdefault(("divers",), divers.origins[TOP])

    document = Document()
    for layer in settings, divers:
        document.update(layer)
    _add_usual_spreads(document)
    for layer in others:
        document.update(layer)
    _add_usual_spreads(document)  # a layer may have left the section empty
    return document


def _add_usual_spreads(document: Document) -> None:
    """Give the target `uncertainty` its usual spreads, if the document lists none."""
    section = document.values.get("uncertainty") or {}
    if isinstance(section, dict) and not section.get("spreads"):
        document.values["uncertainty"] = section | {"spreads": dict(USUAL_SPREADS)}


def _read_all(layers: list[Path | GivenValues]) -> list[Document]:
    """A document for each layer. If any cannot be read, the error names all that cannot."""
    documents = []
    faults = []
    for layer in layers:
        try:
            documents.append(
                _document_of(layer) if isinstance(layer, GivenValues) else read_yaml(layer)
            )
        except InputError as error:
            faults.append(str(error))
    _refuse_if_any(faults)
    return documents


def _document_of(layer: GivenValues) -> Document:
    """Write Python values as JSON, which is YAML too, so that they are read just as a file is."""
    # A study's own section may hold what JSON cannot. The workflow takes it from Snakemake.
    checked = {key: value for key, value in layer.values.items() if key != OWN_SECTION}
    text = json.dumps(checked, ensure_ascii=False, default=_for_json)
    return parse_yaml(text, layer.source, numbered=False)


def _for_json(value: object) -> object:
    """A plain stand-in for a value that the JSON module cannot write."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # an array or a number of NumPy's
        return value.tolist()
    return str(value)


def _refuse_if_any(faults: list[str]) -> None:
    if faults:
        count = f"{len(faults)} faults" if len(faults) > 1 else "a fault"
        raise InputError("\n  ".join([f"The config has {count}:", *faults]))
