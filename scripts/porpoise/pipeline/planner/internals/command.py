"""How Snakemake was started: for which targets, and with which config.

Snakemake merges a config from three sources: the files that a Snakefile names with `configfile:`,
the files after --configfile, and the values after --config. It documents only the merged result.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from porpoise.pipeline.planner.internals.access import internal

if TYPE_CHECKING:
    from snakemake.workflow import Workflow


class Command:
    """The `snakemake` command for which the Snakefile is being read."""

    def __init__(self, workflow: "Workflow") -> None:
        self._workflow = workflow

    @property
    def is_main_process(self) -> bool:
        """False in a process that runs one job for the main one, as on a cluster's node."""
        return bool(internal(self._workflow, "is_main_process"))

    @property
    def runs_no_jobs(self) -> bool:
        """Whether the command is one, such as --report or --summary, that never runs a job."""
        return not internal(self._workflow, "execution_settings")

    def places(self) -> Callable[[str], str]:
        """Return a function from one of our paths to the one that Snakemake has for it.

        That is under the `prefix` of the module, if any, that is being read at this call. For a
        file in storage it is the path of a local copy.
        """
        return partial(internal(self._workflow, "modifier.path_modifier.modify"), property="input")

    def is_in_storage(self, place: str) -> bool:
        return bool(internal("snakemake.io", "is_flagged")(place, "storage_object"))

    @property
    def has_prefix(self) -> bool:
        """Whether the rules that are being read write under a module's `prefix`."""
        with_prefix = internal(self._workflow, "modifier.path_modifier.replace_prefix")
        return bool(with_prefix("results/claims.tsv") != "results/claims.tsv")

    @property
    def passed_variables(self) -> set[str]:
        """The environment variables that `envvars:` has named so far, to be passed on to jobs."""
        return set(internal(self._workflow, "envvars"))

    @property
    def config_files(self) -> list[Path]:
        """The files after --configfile."""
        return list(internal(self._workflow, "config_settings.configfiles"))

    @property
    def config_values(self) -> dict[str, object]:
        """The values after --config."""
        return dict(internal(self._workflow, "config_settings.config"))

    @property
    def replaces_config(self) -> bool:
        """Whether --replace-workflow-config was given."""
        return bool(internal(self._workflow, "config_settings.replace_workflow_config"))

    @property
    def snakefile_config_files(self) -> list[Path]:
        """The files that the Snakefile has named with `configfile:` so far, if they apply."""
        if self.replaces_config and self._command_line_config:
            return []
        if self._in_module:
            return []
        # Snakemake keeps one list, in which the files of the command line come first.
        every_file = internal(self._workflow, "configfiles")
        return [Path(file) for file in every_file[len(self.config_files) :]]

    def config_without_python(self) -> dict[str, Any]:
        """Return what the Snakefile's `config` would be if no Python code had set anything."""
        if self._in_module:
            return {}
        load_configfile = internal("snakemake.common.configfile", "load_configfile")
        update_config = internal("snakemake.utils", "update_config")

        config: dict[str, Any] = {}
        for file in self.snakefile_config_files:
            update_config(config, load_configfile(file))
        update_config(config, self._command_line_config)
        return config

    @property
    def config_options(self) -> list[str]:
        """The part of the command line that decides the config, for use in the working folder."""
        options = []
        snakefile = _from_working_folder(Path(internal(self._workflow, "main_snakefile")))
        if snakefile != "Snakefile":
            options += ["--snakefile", snakefile]
        if self.replaces_config:
            options.append("--replace-workflow-config")
        if self.config_files:
            options += ["--configfile", *map(_from_working_folder, self.config_files)]
        if self.config_values:
            as_typed = internal(self._workflow, "config_settings.config_args")
            options += ["--config", *as_typed]
        return options

    @property
    def _command_line_config(self) -> object:
        """What --configfile and --config give together."""
        return internal(self._workflow, "config_settings.overwrite_config")

    @property
    def _in_module(self) -> bool:
        """Whether a study loads us with `module`. We then have only the values that it passes."""
        is_main_snakefile = internal(self._workflow, "modifier.is_main_snakefile")
        return not is_main_snakefile()


def _from_working_folder(path: Path) -> str:
    """Name a file inside a study from its top folder, so that the name holds in a copy."""
    if path.is_relative_to(Path.cwd()):
        return str(path.relative_to(Path.cwd()))
    return str(path)
