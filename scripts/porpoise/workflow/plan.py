"""One reading of the workflow: its config, and the functions that its rules call."""

import atexit
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import chdir, suppress
from copy import deepcopy
from functools import cache, cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from porpoise.config.document import OWN_SECTION, overlay
from porpoise.config.load import build_divers, require_folder
from porpoise.config.workload import threads_for
from porpoise.paper.catalogue import FILES
from porpoise.paper.claims_file import CLAIMS, read_claims
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import stamp_path
from porpoise.sweeps.plan import SweepPlan
from porpoise.workflow import internals
from porpoise.workflow.closing import closing_lines, verdict_lines
from porpoise.workflow.dive_logs import DiveLogs
from porpoise.workflow.environment import conda_file, prepare_for_jobs
from porpoise.workflow.exiting import exit_on_error
from porpoise.workflow.freshness import FINDINGS_VARIABLE, claimable_outputs, write_findings
from porpoise.workflow.last_build import record_options
from porpoise.workflow.laws import LawFiles
from porpoise.workflow.layers import FOLDER, layered_config, refuse_late_changes
from porpoise.workflow.options import option_warnings
from porpoise.workflow.own_style import own_style
from porpoise.workflow.recipes import Recipes
from porpoise.workflow.snapshot import Snapshot, load_snapshot, package_versions
from porpoise.workflow.sources import Sources
from porpoise.workflow.storage import LocalCopies

# An environment variable passes the snapshot's id to a cluster's nodes. Its name ends in a number,
# since a study may load this workflow as several modules.
SNAPSHOT_PREFIX = "PORPOISE_SNAPSHOT_"

# The rule that builds each optional table. A study may have its own rule called `uncertainty`, so
# ours has another name, and the target `uncertainty` is an alias of it.
TABLE_RULES = {"laws": "laws", "uncertainty": "porpoise_uncertainty"}


class Plan:
    @exit_on_error()
    def __init__(self, workflow: Any, config: Mapping[str, Any], project: Path) -> None:
        """`workflow` and `config` are the Snakefile's variables of those names."""
        self._workflow, sources = internals.Workflow(workflow), Sources(project / "scripts")
        earlier = sum(name.startswith(SNAPSHOT_PREFIX) for name in self._workflow.passed_variables)
        self.snapshot_variable = f"{SNAPSHOT_PREFIX}{earlier}"
        prepare_for_jobs(sources)

        def present() -> Snapshot:
            require_folder(FOLDER)
            claims = {claim.id: claim._asdict() for claim in read_claims(CLAIMS)}
            checked = layered_config(self._workflow, config)
            style = own_style(checked)
            return Snapshot(checked, claims, sources.digests(), package_versions(), style)

        if self._workflow.is_main_process:
            snapshot = present()
            os.environ[self.snapshot_variable] = snapshot.save()
            if not earlier:
                internals.schedule_without_a_solver()
                self._use_stamps()
                self._workflow.fail_unless_checked()
        else:
            snapshot = load_snapshot(os.environ.get(self.snapshot_variable, ""), present)

        if not earlier:
            self._workflow.before_planning(self._complete_rules)
        self.recipes = Recipes(snapshot, sources, project / "workflow" / "report")
        self.conda_file = conda_file(project)
        self.dive_logs = DiveLogs(self.recipes, snapshot.config)
        self.laws = LawFiles(self.recipes, snapshot.config)
        if self.laws.paths:
            self.recipes.tables["laws"] = self.laws.gather
        self._used, self._divers = snapshot.config, build_divers(snapshot.config)
        self.config: dict[str, Any] = {OWN_SECTION: {}} | deepcopy(self._used)
        overlay(self.config, {key: config[key] for key in config if key == OWN_SECTION})
        self._check_config = cache(self._refuse_late_changes)

    def recipe_param(
        self, recipe_of: Callable[..., Recipe], *arguments: str
    ) -> Callable[[Any], str]:
        """A rule's `recipe` parameter. The arguments may contain wildcards."""

        def text(wildcards: Any) -> str:
            with exit_on_error():
                self._check_config()
                return recipe_of(*(argument.format(**wildcards) for argument in arguments)).text

        return text

    def threads(self, figure: str) -> int:
        return threads_for(figure, self._used, self._divers)

    @exit_on_error()
    def sweep(self, name: str) -> SweepPlan:
        return self.recipes.sweep_plan(name)

    def chunks(self, pattern: str) -> Callable[[Any], list[str]]:
        """An input function: a file for each `chunk` of the sweep `name`."""
        return lambda wildcards: [
            pattern.format(name=wildcards.name, chunk=index)
            for index in range(len(self.sweep(wildcards.name).chunks))
        ]

    def report_label(self, column: str, text: str) -> Callable[[Any, Any], dict[str, str]]:
        """--report builds nothing, so it may meet the outputs of an earlier config."""

        def labels(wildcards: Any, output: Any) -> dict[str, str]:
            stale = output[0] in self._workflow.waiting_outputs()
            return {column: f"{text} (out of date: run the workflow)" if stale else text}

        return labels

    def drawing(self, name: str) -> Recipe:
        """The recipe of the job that draws figures/<name>.png."""
        if name == "laws":
            return self.laws.plot()
        if name == "dives":
            return self.dive_logs.plot()
        if name.startswith("sweeps/"):
            return self.recipes.sweep_plot(name.removeprefix("sweeps/"))
        return self.recipes.plot(name)

    def script_param(self, figure: str) -> Callable[[Any], str]:
        """A rule's parameter that names the script of a figure, whose name may have wildcards."""

        @exit_on_error()
        def script(wildcards: Any) -> str:
            return self.drawing(figure.format(**wildcards)).script

        return script

    @cached_property
    def quotable_tables(self) -> list[str]:
        """The tables whose numbers a manuscript may quote, beside those of the figures.

        An optional one is slow to compute. So it counts only once it has been built or has claims,
        or if this run asks for it.
        """
        return [
            name
            for name in self.recipes.tables
            if name == "divers"
            or name in self.recipes.claimed_tables()
            or stamp_path(Path("results", FILES[name])).exists()
            or TABLE_RULES[name] in self._workflow.targets
        ]

    def if_built(self, *groups: list[str]) -> list[str]:
        """The groups of optional outputs that exist, for a command that builds nothing."""
        built = [group for group in groups if all(Path(path).exists() for path in group)]
        return [path for group in built for path in group] if self._workflow.runs_no_jobs else []

    @exit_on_error()
    def _complete_rules(self) -> None:
        self._workflow.declare_missing_stamps()
        self._workflow.give_way_to_study()
        self._workflow.alias_target("uncertainty", TABLE_RULES["uncertainty"])
        if self._workflow.lacks_target("laws") and not self.laws.paths:
            raise self.laws.none_found()

    def _refuse_late_changes(self) -> None:
        if self._workflow.is_main_process:
            refuse_late_changes(self._workflow, self._used, self.config)

    def _use_stamps(self) -> None:
        copies = LocalCopies()
        if version := internals.untested_release():
            print(
                f"porpoise is tested with Snakemake {internals.TESTED_SERIES}, not {version}, so "
                "Snakemake's own reasons decide what reruns. `check` still goes by the stamps.",
                file=sys.stderr,
            )
        else:
            internals.decide_reruns_by_stamps(copies)
        # An onsuccess handler would be skipped when nothing reran.
        atexit.register(self._close, Path.cwd(), copies)

    def _inform_accept(self, copies: LocalCopies) -> None:
        """A build leaves its options for `porpoise accept`, whose own dry run leaves findings."""
        findings = os.environ.get(FINDINGS_VARIABLE)
        if findings and self._workflow.has_planned:
            write_findings(Path(findings), self._workflow, copies)
        elif self._workflow.was_real_run and claimable_outputs(self._workflow):
            record_options(self._workflow.config_options)

    def _close(self, folder: Path, copies: LocalCopies) -> None:
        """Snakemake has left its working folder by now, and a caller may have removed that."""
        copies.close()  # the jobs have changed what is in storage
        with suppress(OSError, SystemExit), chdir(folder):
            self._inform_accept(copies)
            for line in chain(
                option_warnings(sys.argv[1:], self._workflow.replaces_config),
                closing_lines(self._workflow.jobs_if_complete(copies), copies),
                *map(verdict_lines, self._workflow.checks_not_passed(copies)),
            ):
                print(line)
        copies.close()
