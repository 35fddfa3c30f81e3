"""The config of a run, which is made of layers. Each overrides those before it:

1. the files in config/
2. the files that a study's Snakefile names with `configfile:`
3. what that Snakefile sets in `config` with Python code
4. the files after --configfile
5. the values after --config
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from porpoise.config.differences import differences, in_a_line
from porpoise.config.document import OWN_SECTION
from porpoise.config.load import GivenValues, load_config
from porpoise.errors import InputError
from porpoise.pipeline.planner.internals.command import Command

FOLDER = Path("config")
SNAKEFILE = "the Snakefile's config"  # what an error message calls the third layer


def layered_config(command: Command, config: Mapping[str, object]) -> dict[str, Any]:
    """Return the validated config, from all five layers.

    `config` is Snakemake's own merger of the last four. We take from it only what Python code has
    set, and read the files again. Snakemake reads them as YAML 1.1, in which `no` means false.
    """
    set_in_python = _values_beyond(config, known=command.config_without_python())
    return _load_with(
        command, [*command.snakefile_config_files, GivenValues(SNAKEFILE, set_in_python)]
    )


def refuse_late_changes(command: Command, used: dict[str, Any], now: dict[str, Any]) -> None:
    """Raise an InputError if a study has changed the config below its `include:` of our rules.

    The rules were made from the config `used`, and would silently ignore what differs in `now`.
    A study may change its own section, which our rules do not read. The removal of a key that
    config/ has goes unnoticed, since no layer can remove one.
    """
    our_sections = [section for section in used if section != OWN_SECTION]
    if all(now.get(section) == used[section] for section in our_sections):
        return

    # A value may differ only in its spelling, or be overridden by the command line anyway. So
    # compare the two configs as they are once loaded.
    late_values = {section: now[section] for section in our_sections if section in now}
    late = _load_with(command, [GivenValues(SNAKEFILE, late_values)])
    changes: list[str] = []
    for section in our_sections:
        changes += differences(used[section], late[section], section)
    if changes:
        raise InputError(
            f"The config was changed after porpoise's rules were made: {in_a_line(changes)}. "
            "Move `configfile:`, and any code that sets `config`, above the `include:`"
        )


def _load_with(command: Command, snakefile_layers: list[Path | GivenValues]) -> dict[str, Any]:
    """Load config/, then these layers, and then those of the command line."""
    return load_config(FOLDER, [*snakefile_layers, *command.config_files], command.config_values)


def _values_beyond(values: Mapping[str, object], known: Mapping[str, object]) -> dict[str, object]:
    """Return the values, at any depth, that `known` lacks or has otherwise."""
    beyond: dict[str, object] = {}
    for key, value in values.items():
        known_value = known.get(key)
        if isinstance(value, Mapping) and isinstance(known_value, Mapping):
            inner = _values_beyond(value, known_value)
            if inner:
                beyond[key] = inner
        elif key not in known or repr(value) != repr(known_value):  # as text, NaN equals itself
            beyond[key] = value
    return beyond
