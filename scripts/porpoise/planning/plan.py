"""One reading of the workflow: its config, and the functions that its rules call."""

import atexit
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import chdir, suppress
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from porpoise.config.document import OWN_SECTION, overlay
from porpoise.config.load import build_divers
from porpoise.config.workload import threads_for
from porpoise.paper.printed import read_claims
from porpoise.pipeline.recipe import Recipe
from porpoise.planning import internals
from porpoise.planning.closing import closing_lines
from porpoise.planning.environment import conda_file, prepare_for_jobs
from porpoise.planning.laws import LawFiles
from porpoise.planning.layers import FOLDER, layered_config, refuse_late_changes
from porpoise.planning.logs import Logs
from porpoise.planning.recipes import Recipes
from porpoise.planning.refusal import refusing
from porpoise.planning.sources import Sources
from porpoise.planning.storage import LocalCopies
from porpoise.planning.submission import Submission, package_versions, redeem
from porpoise.sweeps.plan import SweepPlan

TICKET = "PORPOISE_SUBMISSION_"  # and a number, since a study may load us as several modules


class Plan:
    @refusing()
    def __init__(self, workflow: Any, config: Mapping[str, Any], project: Path) -> None:
        """The first two are the Snakefile's variables of those names."""
        self._workflow, sources = internals.Workflow(workflow), Sources(project / "scripts")
        earlier = sum(name.startswith(TICKET) for name in self._workflow.passed_variables)
        self.ticket = f"{TICKET}{earlier}"  # the variable that tells a node what was submitted
        prepare_for_jobs(sources)

        def present() -> Submission:
            claims = {claim.id: claim._asdict() for claim in read_claims(FOLDER / "claims.tsv")}
            checked = layered_config(self._workflow, config)
            return Submission(checked, claims, sources.digests(), package_versions())

        if self._workflow.is_main_process:
            submission = present()
            os.environ[self.ticket] = submission.save()
            if not earlier:
                self._use_stamps()
        else:
            submission = redeem(os.environ.get(self.ticket, ""), present)

        self.recipes = Recipes(submission, sources, project / "workflow" / "report")
        self.logs, self.conda_file = Logs(self.recipes, submission.config), conda_file(project)
        self.laws = LawFiles(self.recipes, submission.config)
        self._used, self._divers = submission.config, build_divers(submission.config)
        self.config: dict[str, Any] = {OWN_SECTION: {}} | deepcopy(self._used)
        overlay(self.config, {key: config[key] for key in config if key == OWN_SECTION})
        self._check_config = cache(self._refuse_late_changes)

    def given(self, recipe_of: Callable[..., Recipe], *arguments: str) -> Callable[[Any], str]:
        """A rule's `recipe` parameter. The arguments may hold wildcards."""

        def text(wildcards: Any) -> str:
            with refusing():
                self._check_config()
                return recipe_of(*(argument.format(**wildcards) for argument in arguments)).text

        return text

    def threads(self, figure: str) -> int:
        return threads_for(figure, self._used, self._divers)

    @refusing()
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

    def if_built(self, *groups: list[str]) -> list[str]:
        """The groups of optional outputs that exist, for a command that builds nothing."""
        built = [group for group in groups if all(Path(path).exists() for path in group)]
        return [path for group in built for path in group] if self._workflow.only_looks else []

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

    def _close(self, folder: Path, copies: LocalCopies) -> None:
        """Snakemake has left its working folder by now, and a caller may have removed that."""
        copies.close()  # the jobs have changed what is in storage
        with suppress(OSError, SystemExit), chdir(folder):
            for line in closing_lines(self._workflow.jobs_if_complete(copies), copies):
                print(line)
        copies.close()
