"""Every use of what Snakemake does not document, each checked against release 9.27."""

import shlex
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from porpoise.errors import PorpoiseError
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import without_stamps
from porpoise.planning.refusal import refusing

_PASTING = (
    "snakemake.script",
    "snakemake.executors.local",
    "snakemake_interface_executor_plugins.executors.remote",
)
# What Snakemake infers from file times and from .snakemake/.
_INFERRED: dict[str, Callable[[], Any]] = {"updated_input": set} | dict.fromkeys(
    ["params_changed", "input_changed", "code_changed", "no_metadata"], bool
)


@refusing()
def _get(owner: Any, attribute: str) -> Any:
    """`owner` is an object of Snakemake's, or the name of one of its modules."""
    try:
        return attrgetter(attribute)(import_module(owner) if isinstance(owner, str) else owner)
    except (AttributeError, ImportError):
        name = owner if isinstance(owner, str) else getattr(owner, "__name__", type(owner).__name__)
        raise PorpoiseError(
            f"This Snakemake has no {name}.{attribute}, which porpoise needs. "
            "Install the release that it is tested with: pip install 'snakemake==9.27.*'"
        ) from None


class Task(NamedTuple):
    """A job of one of our rules, with its paths as a study or a module's prefix has made them."""

    recipe: Recipe
    outputs: list[Path]
    inputs: list[Path]  # but not the temporary ones, which are gone once the job has run


class Workflow:
    """What we ask of the `workflow` object that a Snakefile has."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def _get(self, attribute: str) -> Any:
        return _get(self._workflow, attribute)

    @property
    def is_main_process(self) -> bool:
        """Or else it runs one job for the main one, as on a cluster's node."""
        return bool(self._get("is_main_process"))

    @property
    def only_looks(self) -> bool:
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
        """Those of `configfile:` so far. A module sees none: it has the values that it is given."""
        replaced = self._get("config_settings.replace_workflow_config") and self._command_line
        if replaced or self._in_module:
            return []
        return [*map(Path, self._get("configfiles")[len(self.command_line_files) :])]

    def values_from_outside(self) -> dict[str, Any]:
        """What the Snakefile's `config` would hold if no Python code had set anything in it."""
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

    def waiting_outputs(self) -> set[str]:
        return {path for job in self._get("dag.needrun_jobs")() for path in _get(job, "output")}

    def tasks_if_complete(self) -> list[Task]:
        """Those that the targets need, if this was a real run and it has left no job undone."""
        dag = self._get("dag")
        if not self._get("scheduler") or self._get("dryrun") or any(_get(dag, "needrun_jobs")()):
            return []
        return [task for job in _get(dag, "jobs") if (task := _task_of(dag, job))]


def _task_of(dag: Any, job: Any) -> Task | None:
    if not _get(job, "rule.params.get")("recipe"):
        return None
    if not Recipe.is_text(text := _get(job, "params.recipe")):
        return None
    makers = _get(dag, "dependencies").get(job, [])
    flagged = _get("snakemake.io", "is_flagged")
    temporary = {path for maker in makers for path in maker.output if flagged(path, "temp")}
    inputs = [path for path in _get(job, "input") if path not in temporary]
    return Task(Recipe.from_text(text), without_stamps(_get(job, "output")), without_stamps(inputs))


def decide_reruns_by(why_rerun: Callable[[Task], str]) -> None:
    """For our rules alone, put this in place of Snakemake's file times and its own record.

    Snakemake has no hook for that. It asks `DAG.reason` whether each job must run, and so is handed
    a reason of our own. What is missing, forced or downstream of a rerun, it still finds by itself.
    """
    graph = _get("snakemake.dag", "DAG")
    ordinary = getattr(_get(graph, "reason"), "ordinary", graph.reason)
    our_reason = _reason_class()

    def reason(dag: Any, job: Any) -> Any:
        known = _get(dag, "_reason")
        if job not in known and (task := _task_of(dag, job)) and task.outputs:
            known[job] = our_reason(why_rerun(task))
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


def quote_python_in_commands() -> None:
    """Snakemake and its executors paste `sys.executable` into shell commands as it is.

    Those modules alone are shown a quoted path, since a study's own code needs the true one.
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
