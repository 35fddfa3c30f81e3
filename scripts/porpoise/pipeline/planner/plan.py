"""One reading of the workflow: its config, and the functions that its rules call.

Several methods return a function of a job's wildcards, which Snakemake calls only if it needs that
job. So nothing is worked out for a target that nobody asked for.
"""

import atexit
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from porpoise.claims.claims_file import CLAIMS, read_claims, read_claims_file
from porpoise.config.divers import announce_build
from porpoise.config.document import OWN_SECTION, overlay
from porpoise.config.load import build_divers, require_folder
from porpoise.config.workload import threads_for
from porpoise.errors import exit_on_error
from porpoise.pipeline.planner.claimed_files import ClaimedFiles
from porpoise.pipeline.planner.closing import close_run
from porpoise.pipeline.planner.dive_logs import DiveLogs
from porpoise.pipeline.planner.environment import conda_file, prepare_for_jobs
from porpoise.pipeline.planner.internals import rules
from porpoise.pipeline.planner.internals.command import Command
from porpoise.pipeline.planner.internals.reruns import decide_reruns_by_stamps
from porpoise.pipeline.planner.internals.run import WorkflowRun
from porpoise.pipeline.planner.internals.workarounds import schedule_without_a_solver
from porpoise.pipeline.planner.laws import LawFiles
from porpoise.pipeline.planner.layers import FOLDER, layered_config, refuse_late_changes
from porpoise.pipeline.planner.optional import OptionalOutputs
from porpoise.pipeline.planner.own_style import own_style
from porpoise.pipeline.planner.recipes import Recipes
from porpoise.pipeline.planner.snapshot import Snapshot, load_snapshot, package_versions
from porpoise.pipeline.planner.sources import Sources
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.planner.users_versions import UsersVersions
from porpoise.pipeline.recipe import Recipe
from porpoise.sweeps.plan import SweepPlan

if TYPE_CHECKING:
    from snakemake.iocontainers import Wildcards
    from snakemake.workflow import Workflow

# A snapshot is the config and the code's hashes as they were when the run began. An environment
# variable passes its id to a cluster's nodes. The variable's name ends in a number, since a study
# may load this workflow several times, each with a config of its own.
SNAPSHOT_PREFIX = "PORPOISE_SNAPSHOT_"

InputFunction: TypeAlias = "Callable[[Wildcards], list[str]]"


class Plan:
    """All that the rules need to know, which they have as `PLAN`."""

    @exit_on_error()
    def __init__(self, workflow: "Workflow", config: Mapping[str, object], project: Path) -> None:
        """Load and validate the config, and prepare Snakemake for our rules.

        `workflow` and `config` are the variables of those names that Snakemake defines in a
        Snakefile. `project` is the folder of our own Snakefile.
        """
        self._command = Command(workflow)
        self._run = WorkflowRun(workflow)
        sources = Sources(project / "scripts")
        prepare_for_jobs(sources)

        passed = self._command.passed_variables
        earlier_readings = sum(name.startswith(SNAPSHOT_PREFIX) for name in passed)
        self.snapshot_variable = f"{SNAPSHOT_PREFIX}{earlier_readings}"
        snapshot = self._shared_snapshot(config, sources)
        announce_build(FOLDER, snapshot.config, is_first=earlier_readings == 0)

        if earlier_readings == 0:  # Snakemake is adapted once, for all readings
            if self._command.is_main_process:
                self._adapt_main_process()
            rules.declare_stamps_before_planning(workflow)

        self.conda_file = conda_file(project)
        self.claimed = ClaimedFiles(snapshot.claimed_files, self._run, self._command.place_of)
        self.recipes = Recipes(snapshot, sources, self.claimed, project / "workflow" / "report")
        self.dive_logs = DiveLogs(self.recipes, snapshot.config)
        self.laws = LawFiles(self.recipes, snapshot.config)
        self.optional = OptionalOutputs(self._command, self._run, self._is_long)

        self._used_config = snapshot.config
        self._divers = build_divers(snapshot.config)
        self._has_checked_config = False

        # The Snakefile gets a copy of the config, so that we can tell if a study changes it later.
        self.config: dict[str, Any] = {OWN_SECTION: {}} | deepcopy(snapshot.config)
        if OWN_SECTION in config:  # a study's own section stays as Snakemake has read it
            overlay(self.config, {OWN_SECTION: config[OWN_SECTION]})

    # What the rules call

    def recipe_param(
        self, recipe_of: Callable[..., Recipe], *arguments: str
    ) -> Callable[["Wildcards"], str]:
        """Return a rule's parameter `recipe`, which stands for `recipe_of(*arguments)`.

        Each argument may contain wildcards, as in `recipe_param(RECIPES.sweep_join, "{name}")`.
        """

        @exit_on_error()
        def recipe_text(wildcards: "Wildcards") -> str:
            self._refuse_late_changes()
            filled_in = [argument.format(**wildcards) for argument in arguments]
            return recipe_of(*filled_in).text

        return recipe_text

    def threads(self, figure: str) -> int:
        """Return the number of cores that the figure's computation can put to use."""
        return threads_for(figure, self._used_config, self._divers)

    @exit_on_error()
    def sweep(self, name: str) -> SweepPlan:
        """Return how a sweep is divided into chunks, and what each of those needs."""
        return self.recipes.sweep_plan(name)

    def for_each(self, pattern: str, names: Callable[[], Iterable[str]]) -> InputFunction:
        """Return a rule's input that has a file for each name, in place of the pattern's {}."""

        @exit_on_error()
        def paths(wildcards: "Wildcards") -> list[str]:
            return [pattern.format(name) for name in names()]

        return paths

    def chunks(self, pattern: str) -> InputFunction:
        """Return a rule's input that has a file for each `{chunk}` of the sweep `{name}`."""

        def chunk_files(wildcards: "Wildcards") -> list[str]:
            count = len(self.sweep(wildcards.name).chunks)
            return [pattern.format(name=wildcards.name, chunk=index) for index in range(count)]

        return chunk_files

    def report_label(
        self, column: str, text: str
    ) -> Callable[["Wildcards", Sequence[str]], dict[str, str]]:
        """Return the label of an output in Snakemake's report, with a warning if it is outdated.

        --report builds nothing, so it may meet the outputs of an earlier config.
        """

        def labels(wildcards: "Wildcards", output: Sequence[str]) -> dict[str, str]:
            if output[0] in self._run.waiting_outputs():
                return {column: f"{text} (out of date: run the workflow)"}
            return {column: text}

        return labels

    def index_page(self) -> Recipe:
        return self.recipes.index_page(self.optional.listed)

    def script_param(self, figure: str) -> Callable[["Wildcards"], str]:
        """Return a rule's parameter that names a figure's script. `figure` may have wildcards."""

        @exit_on_error()
        def script(wildcards: "Wildcards") -> str:
            return self.recipes.plot(figure.format(**wildcards)).script

        return script

    def _is_long(self, figure: str) -> bool:
        """Whether a figure is that of a sweep with several chunks, which may take hours."""
        folder, _, name = figure.partition("/")
        return folder == "sweeps" and len(self.recipes.sweep_plan(name).chunks) > 1

    # Setting up

    def _shared_snapshot(self, config: Mapping[str, object], sources: Sources) -> Snapshot:
        """Return the config and code as they were when the run began.

        The main process takes this snapshot and saves it. A cluster's node loads it.
        """

        def take_snapshot() -> Snapshot:
            require_folder(FOLDER)
            # An own source is in the study's results/, and so means nothing under a prefix.
            with_sources = not self._command.has_prefix
            claims = read_claims(CLAIMS, with_sources)
            validated = layered_config(self._command, config)
            return Snapshot(
                config=validated,
                claims={claim.id: claim._asdict() for claim in claims},
                claimed_files=read_claims_file(CLAIMS).own_files if with_sources else [],
                style=own_style(validated),
                code=sources.digests(),
                packages=package_versions(),
            )

        if not self._command.is_main_process:
            snapshot_id = os.environ.get(self.snapshot_variable, "")
            return load_snapshot(snapshot_id, take_snapshot)
        snapshot = take_snapshot()
        os.environ[self.snapshot_variable] = snapshot.save()
        return snapshot

    def _adapt_main_process(self) -> None:
        """Let the stamps decide what reruns, and have the run end with our own last lines."""
        schedule_without_a_solver()

        copies = LocalCopies()
        decide_reruns_by_stamps(copies)

        # Snakemake's own hook for the end of a run, `onsuccess`, is skipped when nothing reran.
        versions = UsersVersions()
        atexit.register(close_run, self._command, self._run, Path.cwd(), copies, versions)
        self._run.watch(copies, before_rewriting=versions.keep)

    def _refuse_late_changes(self) -> None:
        """Stop if a study has changed the config since the rules were made. Once is enough."""
        if self._command.is_main_process and not self._has_checked_config:
            refuse_late_changes(self._command, self._used_config, self.config)
            self._has_checked_config = True
