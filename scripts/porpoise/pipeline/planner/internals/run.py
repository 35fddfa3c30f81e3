"""Which jobs Snakemake has planned, and how they ended.

Snakemake calls its plan the DAG: the graph of all jobs that the targets need. Those of them that
have to run, since an output is missing or outdated, are its `needrun_jobs`.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake.jobs import Job
from snakemake.rules import Rule

from porpoise.config.differences import in_a_line
from porpoise.config.divers import BUILD_VARIABLE
from porpoise.errors import InputError, exit_on_error
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.planner.internals.rules import is_ours
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import SUFFIX, read_stamp, without_stamps

if TYPE_CHECKING:
    from snakemake.workflow import Workflow


class WorkflowRun:
    """One run of the workflow, which may be a dry run."""

    def __init__(self, workflow: "Workflow") -> None:
        self._workflow = workflow
        self._has_started = False
        self.causes: list[str] = []  # the changes for which a real run computes results anew

    def watch(self, copies: LocalCopies, before_rewriting: Callable[[list[Path]], None]) -> None:
        """Note when the run starts, and make it fail if `check` is a target and does not pass.

        By itself Snakemake succeeds when an option such as --omit-from has dropped a target's job.

        `before_rewriting` is given the outputs that our jobs are to write, once a real run has been
        planned. It cannot wait for a job, since Snakemake deletes the outputs before that starts.
        """
        build_dag = self._workflow._build_dag
        execute = self._workflow.execute

        def build_dag_and_tell() -> None:
            build_dag()
            if self.was_real:
                jobs = [job for job in self._waiting_jobs() if is_ours(job.rule)]
                self.causes = list(dict.fromkeys(chain(*map(_changes_to_compute, jobs))))
                with exit_on_error():
                    self._require_current_inputs(copies)
                    before_rewriting([path for job in jobs for path in _local(job.output)])

        def execute_and_require_checks(*arguments: object, **options: object) -> None:
            self._has_started = True
            try:
                execute(*arguments, **options)
            finally:
                os.environ.pop(BUILD_VARIABLE, None)  # a program may go on after the build
            if self.checks_not_passed(LocalCopies()):
                sys.exit(1)

        self._workflow._build_dag = build_dag_and_tell
        self._workflow.execute = execute_and_require_checks

    def _require_current_inputs(self, copies: LocalCopies) -> None:
        """Refuse an outdated input whose own job an option such as --allowed-rules has left out."""
        reasons = sorted(
            f"{file}: {why}"
            for file, job in self._left_out_inputs()
            if (why := in_a_line(files_of(job, copies).why_outdated()))
        )
        if reasons:
            heading = "these files are outdated; run with no rule left out, or else --forceall:"
            raise InputError("\n  ".join([heading, *reasons]))

    def _left_out_inputs(self) -> Iterator[tuple[str, Job]]:
        """Yield each input whose job is ours but unplanned, with that job, and so on back, once."""
        seen = self.planned_outputs()
        readers = self._our_planned_jobs()
        while readers:
            for file in set(readers.pop().input) - seen:
                seen.add(file)
                if not file.endswith(SUFFIX) and (rule := self._our_rule_for(file)):
                    left_out = Job(rule, self._workflow.dag, rule.get_wildcards(file))
                    readers.append(left_out)
                    yield file, left_out

    @property
    def has_planned(self) -> bool:
        """Whether the run got as far as to plan its jobs. Only a run that is watched can tell."""
        return self._has_started and self._workflow.dag is not None

    @property
    def may_have_written(self) -> bool:
        return self.has_planned and not self._workflow.dryrun

    @property
    def was_real(self) -> bool:
        """Whether jobs were planned in order to be run. They may have failed."""
        return self.may_have_written and not self._workflow.touch

    def checks_not_passed(self, copies: LocalCopies) -> list[JobFiles | None]:
        """Return an entry for each `check` that is a target of a real run, and has not passed.

        The entry is its job if that failed, and None if the job never ran. There can be several,
        since a study may load the workflow more than once.
        """
        if not self.was_real:
            return []
        passed = {job.rule for job in self._workflow.dag.finished_jobs}
        return [
            self._failed_job_of(rule, copies)
            for rule in self._workflow.dag.targetrules
            if _is_check(rule) and rule not in passed
        ]

    def _failed_job_of(self, rule: Rule, copies: LocalCopies) -> JobFiles | None:
        scheduler = self._workflow.scheduler  # None if Snakemake stopped before it started any job
        for job in scheduler.failed if scheduler else []:
            if job.rule is rule:
                return files_of(job, copies)
        return None

    def asked_files(self) -> set[str]:
        """Return the files that are targets, and those that the targets' rules list as inputs."""
        rules = self._workflow.dag.targetrules
        inputs = [file for rule in rules for file in rule.input if isinstance(file, str)]
        return set(map(str, [*self._workflow.dag.targetfiles, *inputs]))

    def planned_outputs(self) -> set[str]:
        """Return the outputs of every job that the targets need, whether or not it has to run."""
        return {str(path) for job in self._workflow.dag.jobs for path in job.output}

    def waiting_outputs(self) -> set[str]:
        """Return the outputs of the jobs that have yet to run."""
        return {path for job in self._waiting_jobs() for path in job.output}

    def _waiting_jobs(self) -> list[Job]:
        return list(self._workflow.dag.needrun_jobs())

    def waiting_study_rules(self) -> list[str]:
        """Return the names of a study's own rules that a dry run has found a reason to run."""
        # A dry run marks each job as finished when it prints it.
        jobs = self._workflow.dag.needrun_jobs(exclude_finished=False)
        return sorted({job.rule.name for job in jobs if not is_ours(job.rule)})

    def output_folders(self) -> set[Path]:
        """Return the local folders that our rules write to."""
        ours = filter(is_ours, self._workflow.rules)
        return {path.parent for rule in ours for path in _local(rule.output)}

    def recipe_of(self, output: Path) -> Recipe | None:
        """Return the recipe by which this config would make a file, whether or not it is planned.

        It is None if a study's own rule makes the file. Raises InputError if nothing can.
        """
        rule = self._our_rule_for(str(output))
        if rule:
            # Without its decorator, the parameter raises an error and does not end the process.
            return Recipe.from_text(rule.params.recipe.__wrapped__(rule.get_wildcards(str(output))))
        if not self._rules_for(str(output)):
            raise InputError(f"no rule makes {output}")
        return None

    def _our_rule_for(self, file: str) -> Rule | None:
        """Return the rule that makes a file, unless there is none or a study's own can make it."""
        rules = self._rules_for(file)
        return rules[0] if rules and all(map(is_ours, rules)) else None

    def _rules_for(self, file: str) -> list[Rule]:
        return [rule for rule in self._workflow.rules if rule.is_producer(file)]

    def our_jobs(self, copies: LocalCopies) -> list[JobFiles]:
        """Return the jobs of our own rules that the targets need."""
        return [files_of(job, copies) for job in self._our_planned_jobs()]

    def _our_planned_jobs(self) -> list[Job]:
        return [job for job in self._workflow.dag.jobs if is_ours(job.rule)]

    def jobs_if_complete(self, copies: LocalCopies) -> list[JobFiles]:
        """Return `our_jobs` if this was a real run and it has left no job undone, or else none."""
        if not self.was_real or not self._workflow.scheduler or self._waiting_jobs():
            return []
        return self.our_jobs(copies)


def _local(files: Iterable[Any]) -> list[Path]:
    """Those of a rule's or a job's files that are neither stamps nor in remote storage."""
    return without_stamps(file for file in files if not file.is_storage)


def _changes_to_compute(job: Job) -> Iterable[str]:
    """What has changed in a job's recipe since it last ran, if it computes from the config."""
    recipe = Recipe.from_text(job.params.recipe)
    stamp = read_stamp(Path(job.output[0])) if "inputs" in recipe.values else None
    return recipe.changes_since(stamp.recipe) if stamp else []


def _is_check(rule: Rule) -> bool:
    return is_ours(rule) and str(rule.script).endswith("/check.py")


def files_of(job: Job, copies: LocalCopies) -> JobFiles:
    """Return the recipe and files of one of our jobs, and tell `copies` which are in storage."""
    for file in [*job.output, *job.input]:
        if file.is_storage:
            copies.stored[Path(file)] = file.storage_object
    recipe = Recipe.from_text(job.params.recipe)
    return JobFiles(recipe, job.output, job.input, copies.locate)
