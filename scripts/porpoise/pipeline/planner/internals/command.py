"""How Snakemake was started: for which targets, and with which config.

Snakemake merges a config from three sources: the files that a Snakefile names with `configfile:`,
the files after --configfile, and the values after --config. It documents only the merged result.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake.common.configfile import load_configfile
from snakemake.io import is_flagged
from snakemake.utils import update_config

if TYPE_CHECKING:
    from snakemake.workflow import Workflow


class Command:
    """The `snakemake` command for which the Snakefile is being read."""

    def __init__(self, workflow: "Workflow") -> None:
        self._workflow = workflow
        self._settings = workflow.config_settings
        # False in a process that runs one job for the main one, as on a cluster's node.
        self.is_main_process = bool(workflow.is_main_process)
        # The environment variables that `envvars:` has named so far, to be passed on to jobs.
        self.passed_variables: set[str] = set(workflow.envvars)

        self.config_files: list[Path] = list(self._settings.configfiles)  # after --configfile
        self.config_values: dict[str, object] = dict(self._settings.config)  # after --config
        self.replaces_config = bool(self._settings.replace_workflow_config)

        # A study that loads us with `module` passes us only some values, and may give a `prefix`.
        self._in_module = not workflow.modifier.is_main_snakefile()
        self._paths = workflow.modifier.path_modifier
        self.has_prefix: bool = self._paths.replace_prefix("results/a") != "results/a"

    @property
    def runs_no_jobs(self) -> bool:
        """Whether the command is one, such as --report or --summary, that never runs a job."""
        return not self._workflow.execution_settings

    def place_of(self, path: str) -> str:
        """Return the path that Snakemake has for one of ours, under any module's `prefix`.

        For a file in storage it is the path of a local copy.
        """
        place: str = self._paths.modify(path, property="input")
        return place

    def is_in_storage(self, path: str) -> bool:
        return bool(is_flagged(self.place_of(path), "storage_object"))

    @property
    def snakefile_config_files(self) -> list[Path]:
        """The files that the Snakefile has named with `configfile:` so far, if they apply."""
        if self._in_module or (self.replaces_config and self._settings.overwrite_config):
            return []
        # Snakemake keeps one list, in which the files of the command line come first.
        return [Path(file) for file in self._workflow.configfiles[len(self.config_files) :]]

    def config_without_python(self) -> dict[str, Any]:
        """Return what the Snakefile's `config` would be if no Python code had set anything."""
        if self._in_module:
            return {}
        config: dict[str, Any] = {}
        for file in self.snakefile_config_files:
            update_config(config, load_configfile(file))
        update_config(config, self._settings.overwrite_config)
        return config

    @property
    def config_options(self) -> list[str]:
        """The part of the command line that decides the config, for use in the working folder."""
        options = []
        snakefile = _from_working_folder(Path(self._workflow.main_snakefile))
        if snakefile != "Snakefile":
            options += ["--snakefile", snakefile]
        if self.replaces_config:
            options.append("--replace-workflow-config")
        if self.config_files:
            options += ["--configfile", *map(_from_working_folder, self.config_files)]
        if self.config_values:
            options += ["--config", *self._settings.config_args]  # as they were typed
        return options


def _from_working_folder(path: Path) -> str:
    """Name a file inside a study from its top folder, so that the name holds in a copy."""
    if path.is_relative_to(Path.cwd()):
        return str(path.relative_to(Path.cwd()))
    return str(path)
