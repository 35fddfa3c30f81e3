"""The config of a run: config/, under all that a Snakefile and its command line lay over it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from porpoise.config.document import OWN_SECTION
from porpoise.config.load import Values, load_config
from porpoise.errors import InputError
from porpoise.pipeline.differences import differences, in_a_line
from porpoise.workflow.internals import Workflow

FOLDER = Path("config")
SNAKEFILE = "the Snakefile's config"


def layered_config(workflow: Workflow, config: Mapping[str, Any]) -> dict[str, Any]:
    """`config` is Snakemake's. Its files are read again, as YAML 1.1 takes `no` for false."""
    in_python = Values(SNAKEFILE, _beyond(config, workflow.values_from_outside()))
    return _under_command_line(workflow, [*workflow.directive_files, in_python])


def refuse_late_changes(workflow: Workflow, used: dict[str, Any], now: dict[str, Any]) -> None:
    """The rules were made from `used`, and would silently ignore what has been set in it since."""
    ours = [section for section in used if section != OWN_SECTION]
    if all(now.get(section) == used[section] for section in ours):
        return
    values = Values(SNAKEFILE, {section: now[section] for section in ours if section in now})
    late = _under_command_line(workflow, [values])
    if changes := [line for key in ours for line in differences(used[key], late[key], key)]:
        raise InputError(
            f"The config was changed after porpoise's rules were made: {in_a_line(changes)}. "
            "Move `configfile:`, and any code that sets `config`, above the `include:`"
        )


def _under_command_line(workflow: Workflow, layers: list[Path | Values]) -> dict[str, Any]:
    return load_config(FOLDER, layers + workflow.command_line_files, workflow.command_line_values)


def _beyond(values: Mapping[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """The values that are not among the known ones."""
    new = {}
    for key, value in values.items():
        if isinstance(value, Mapping) and isinstance(known.get(key), Mapping):
            if inner := _beyond(value, known[key]):
                new[key] = inner
        elif key not in known or repr(value) != repr(known[key]):  # NaN is not equal to itself
            new[key] = value
    return new
