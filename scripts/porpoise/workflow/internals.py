"""Every use of what Snakemake does not document, each checked against the tested releases."""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import Any

from porpoise.errors import PorpoiseError
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import without_stamps
from porpoise.workflow.declaring import stamps_of
from porpoise.workflow.exiting import exit_on_error
from porpoise.workflow.storage import LocalCopies

TESTED_SERIES = "9.27"
_PASTING = (
    "snakemake.script",
    "snakemake.executors.local",
    "snakemake_interface_executor_plugins.executors.remote",
)
# What Snakemake infers from file times and from .snakemake/.
_INFERRED: dict[str, Callable[[], Any]] = {"updated_input": set} | dict.fromkeys(
    ["params_changed", "input_changed", "code_changed", "no_metadata"], bool
)


@exit_on_error()
def _get(owner: Any, attribute: str) -> Any:
    """`owner` is an object of Snakemake's, or the name of one of its modules."""
    try:
        return attrgetter(attribute)(import_module(owner) if isinstance(owner, str) else owner)
    except (AttributeError, ImportError):
        name = owner if isinstance(owner, str) else getattr(owner, "__name__", type(owner).__name__)
        raise PorpoiseError(
            f"This Snakemake has no {name}.{attribute}, which porpoise needs. "
            f"Install the tested release: pip install 'snakemake=={TESTED_SERIES}.*'"
        ) from None


class Workflow:
    """What we ask of the `workflow` object that a Snakefile has."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._has_run = workflow, False

    def _get(self, attribute: str) -> Any:
        return _get(self._workflow, attribute)

    @property
    def is_main_process(self) -> bool:
        """False in a process that runs one job for the main one, as on a cluster's node."""
        return bool(self._get("is_main_process"))

    @property
    def runs_no_jobs(self) -> bool:
        """Whether the command is one, such as --report or --summary, that never runs a job."""
        return not self._get("execution_settings")

    @property
    def passed_variables(self) -> set[str]:
        """The names given to `envvars:` so far."""
        return set(self._get("envvars"))

    @property
    def command_line_files(self) -> list[Path]:
        return list(self._get("config_settings.configfiles"))

    @property
    def command_line_values(self) -> dict[str, Any]:
        return dict(self._get("config_settings.config"))

    @property
    def directive_files(self) -> list[Path]:
        """The files named by `configfile:` so far. A module has only the values passed to it."""
        if (self.replaces_config and self._command_line) or self._in_module:
            return []
        return [*map(Path, self._get("configfiles")[len(self.command_line_files) :])]

    def values_from_outside(self) -> dict[str, Any]:
        """What the Snakefile's `config` would contain if no Python code had set anything in it."""
        values: dict[str, Any] = {}
        if not self._in_module:
            load = _get("snakemake.common.configfile", "load_configfile")
            for layer in [*map(load, self.directive_files), self._command_line]:
                _get("snakemake.utils", "update_config")(values, layer)
        return values

    @property
    def _command_line(self) -> Any:
        return self._get("config_settings.overwrite_config")

    @property
    def _in_module(self) -> bool:
        return not self._get("modifier.is_main_snakefile")()

    @property
    def replaces_config(self) -> bool:
        return bool(self._get("config_settings.replace_workflow_config"))

    @property
    def config_options(self) -> list[str]:
        """The part of the command line that decides the config, for use in the working folder."""
        options = []
        snakefile = _from_working_folder(Path(self._get("main_snakefile")))
        if snakefile != "Snakefile":
            options += ["--snakefile", snakefile]
        if self.replaces_config:
            options.append("--replace-workflow-config")
        if self.command_line_files:
            options += ["--configfile", *map(_from_working_folder, self.command_line_files)]
        if self.command_line_values:
            options += ["--config", *self._get("config_settings.config_args")]
        return options

    @property
    def targets(self) -> set[str]:
        """The rules and files that the command line names."""
        return set(self._get("dag_settings.targets"))

    def give_way_to_study(self) -> None:
        """Where a study's rule and one of ours with `gives_way` make a file, prefer the study's."""
        rules = list(self._get("rules"))
        theirs = [rule for rule in rules if not _is_ours(rule)]
        ours = [rule for rule in rules if _is_ours(rule) and _get(rule, "params.get")("gives_way")]
        for preferred, other in product(theirs, ours):
            self._get("ruleorder")(preferred.name, other.name)

    def alias_target(self, name: str, rule: str) -> None:
        """Let the target `name` mean this rule, unless a study has its own rule of that name."""
        if self.lacks_target(name) and self._get("is_rule")(rule):
            self._get("dag_settings").targets = self.targets - {name} | {rule}

    def lacks_target(self, name: str) -> bool:
        """Whether a rule of this name was asked for, and there is none."""
        return name in self.targets and not self._get("is_rule")(name)

    def before_planning(self, action: Callable[[], None]) -> None:
        """Call this once a study's whole Snakefile has been read."""
        plan = self._get("_prepare_dag")

        def prepare_dag(*arguments: Any, **options: Any) -> None:
            action()
            plan(*arguments, **options)

        self._workflow._prepare_dag = prepare_dag

    def declare_missing_stamps(self) -> None:
        """A study that overrides a rule's outputs need not list the stamps that others read."""
        flatten = _get("snakemake.ioutils", "flatten")
        for rule in filter(_is_ours, self._get("rules")):
            if output := _get(rule, "ruleinfo.output"):
                listed = flatten([*output.paths, *output.kwpaths.values()])
                for number, stamp in enumerate(stamps_of([*map(str, without_stamps(listed))])):
                    if Path(stamp) not in map(Path, listed):
                        rule.set_output(**{f"output{number}_stamp": stamp})

    def fail_unless_checked(self) -> None:
        """Snakemake succeeds when an option such as --omit-from has dropped a target's job."""
        run = self._get("execute")

        def execute(*arguments: Any, **options: Any) -> None:
            self._has_run = True
            run(*arguments, **options)
            if self.checks_not_passed(LocalCopies()):
                sys.exit(1)

        self._workflow.execute = execute

    @property
    def has_planned(self) -> bool:
        """Whether the run got as far as to plan its jobs."""
        return self._has_run and self._get("dag") is not None

    @property
    def was_real_run(self) -> bool:
        """Whether jobs were planned in order to be run. They may have failed."""
        return self.has_planned and not (self._get("dryrun") or self._get("touch"))

    def checks_not_passed(self, copies: LocalCopies) -> list[JobFiles | None]:
        """For each such target of a real run: its job if that failed, or None if it did not run."""
        if not self.was_real_run:
            return []
        passed = {job.rule for job in self._get("dag.finished_jobs")}
        failed = self._get("scheduler.failed") if self._get("scheduler") else ()
        return [
            next((_files_of(job, copies) for job in failed if job.rule is rule), None)
            for rule in self._get("dag.targetrules")
            if _is_ours(rule) and str(rule.script).endswith("/check.py") and rule not in passed
        ]

    def waiting_outputs(self) -> set[str]:
        return {path for job in self._get("dag.needrun_jobs")() for path in _get(job, "output")}

    def planned_outputs(self) -> set[str]:
        """Those of every job that the targets need, whether or not it has to run."""
        return {str(path) for job in self._get("dag.jobs") for path in _get(job, "output")}

    def waiting_study_rules(self) -> list[str]:
        """The names of a study's own rules that a dry run has found a reason to run."""
        jobs = self._get("dag.needrun_jobs")(exclude_finished=False)
        return sorted({job.rule.name for job in jobs if not _is_ours(job.rule)})

    def our_jobs(self, copies: LocalCopies) -> list[JobFiles]:
        """Those of our rules that the targets need."""
        return [files for job in self._get("dag.jobs") if (files := _files_of(job, copies))]

    def jobs_if_complete(self, copies: LocalCopies) -> list[JobFiles]:
        """Our jobs that the targets need, if this was a real run and it has left no job undone."""
        dag = self._get("dag")
        if not self._get("scheduler") or self._get("dryrun") or any(_get(dag, "needrun_jobs")()):
            return []
        return self.our_jobs(copies)


def _from_working_folder(path: Path) -> str:
    """A file inside a study is named from its top folder, so that the name holds in a copy."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _is_ours(rule: Any) -> bool:
    recipe = _get(rule, "params.get")("recipe")
    return getattr(recipe, "__module__", "").startswith("porpoise.")


def _files_of(job: Any, copies: LocalCopies) -> JobFiles | None:
    """None unless the job belongs to one of our rules."""
    if not _is_ours(_get(job, "rule")):
        return None
    outputs, inputs = _get(job, "output"), _get(job, "input")
    for file in *outputs, *inputs:
        if file.is_storage:
            copies.stored[Path(file)] = file.storage_object
    return JobFiles(Recipe.from_text(_get(job, "params.recipe")), outputs, inputs, copies.locate)


def hide_stamps(rules: Any) -> None:
    """Leave the stamps out of `rules.<name>.input` and `.output`, which a study's rules may use."""
    for proxy in _get(rules, "_rules").values():
        for files in (proxy.input, proxy.output) if _is_ours(_get(proxy, "rule")) else ():
            places = _get(files, "_names")
            stamps = [places.pop(name)[0] for name in list(places) if name.endswith("_stamp")]
            del files[min(stamps, default=len(files)) :]  # they come last


def untested_release() -> str | None:
    """Snakemake's version, if it is outside the series whose behaviour the patch relies on."""
    version = str(_get("snakemake", "__version__"))
    return None if version.startswith(f"{TESTED_SERIES}.") else version


def decide_reruns_by_stamps(copies: LocalCopies) -> None:
    """Let stamps overrule Snakemake's file times and its own record, where they have evidence.

    Snakemake has no hook for that. It asks `DAG.reason` whether each job must run. We answer for a
    job that its stamps show to be outdated, or prove to be current in every output. For any other
    job Snakemake's reasons stand. It always finds what is missing, forced or downstream of a rerun.
    """
    graph = _get("snakemake.dag", "DAG")
    ordinary = getattr(_get(graph, "reason"), "ordinary", graph.reason)
    our_reason = _reason_class()

    def reason(dag: Any, job: Any) -> Any:
        known = _get(dag, "_reason")
        if job not in known and (files := _files_of(job, copies)) and files.outputs:
            why = in_a_line(files.why_outdated())
            if why or files.has_every_output():
                known[job] = our_reason(why)
        return ordinary(dag, job)

    reason.ordinary = ordinary  # type: ignore[attr-defined]
    graph.reason = reason


def _reason_class() -> Any:
    base = _get("snakemake.jobs", "Reason")
    _get(base, "get_names")

    class OurReason(base):  # type: ignore[misc, valid-type]
        def __init__(self, why: str) -> None:
            super().__init__()
            self.why = why

        def clear(self) -> None:
            super().clear()
            self.why = ""

        def __bool__(self) -> bool:
            return bool(self.why and not self.finished) or super().__bool__()

        def __str__(self) -> str:
            return "; ".join(filter(None, [self.why, super().__str__()]))

        def get_names(self) -> Iterator[str]:
            if self.why:
                yield "output is outdated by its stamp"
            yield from super().get_names()

    for name, empty in _INFERRED.items():
        _get(base(), name)
        setattr(OurReason, name, _always(empty))
    return OurReason


def _always(value: Callable[[], Any]) -> property:
    return property(lambda self: value(), lambda self, ignored: None)


def schedule_without_a_solver() -> None:
    """PuLP's solver for macOS is for x86, and cannot start on an ARM Mac that lacks Rosetta.

    Snakemake does not catch that error. Given None, it uses its greedy scheduler, which is as fast.
    """
    with suppress(ImportError, AttributeError):  # a Snakemake without this scheduler needs no help
        scheduler = import_module("snakemake.scheduling.milp").Scheduler
        by_solver = scheduler.select_jobs

        def select_jobs(self: Any, *arguments: Any, **options: Any) -> Any:
            try:
                return by_solver(self, *arguments, **options)
            except OSError:
                self._technical_failure = True  # so that it does not try again
                return None

        scheduler.select_jobs = select_jobs


def find_locks_by_a_relative_path() -> None:
    """Snakemake finds its locks by a pattern, in which braces in the folder's path are wildcards.

    It then stops with an error, or overlooks the lock of another run.
    """
    with suppress(ImportError, AttributeError):  # a Snakemake without this search needs no help
        locks = import_module("snakemake.persistence.file")
        listfiles = import_module("snakemake.utils").listfiles
        vars(locks)["listfiles"] = lambda pattern: listfiles(os.path.relpath(pattern))


def quote_python_in_commands() -> None:
    """Snakemake and its executors paste `sys.executable` into shell commands as it is.

    Only those modules are shown a quoted path, since a study's own code needs the true one.
    """
    if shlex.quote(sys.executable) == sys.executable:
        return
    plugins = [name for name in sys.modules if name.startswith("snakemake_executor_plugin_")]
    for name in [*_PASTING, *(name for name in plugins if hasattr(sys.modules[name], "sys"))]:
        _get(name, "sys")
        vars(sys.modules[name])["sys"] = _QuotingSys()


class _QuotingSys:
    def __getattr__(self, name: str) -> Any:
        return shlex.quote(sys.executable) if name == "executable" else getattr(sys, name)
