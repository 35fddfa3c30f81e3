"""Adjust the rules once they have been read, so that ours and a study's own work together."""

from pathlib import Path
from typing import TYPE_CHECKING

from snakemake.common import Rules
from snakemake.ioutils import flatten
from snakemake.rules import Rule

from porpoise.pipeline.stamp import stamp_path, without_stamps

if TYPE_CHECKING:
    from snakemake.workflow import Workflow


def is_ours(rule: Rule) -> bool:
    """Whether the rule's parameter `recipe` is a function of porpoise's.

    The rule's name would not tell, since a study may load our rules under any names.
    """
    recipe = rule.params.get("recipe")
    return getattr(recipe, "__module__", "").startswith("porpoise.")


def declare_stamps_before_planning(workflow: "Workflow") -> None:
    """Add its stamp to each output of our rules, once a study's whole Snakefile has been read.

    Snakemake stores, caches and deletes only the files that a rule declares. By then a study may
    have overridden a rule's outputs, for example to protect them.
    """
    prepare_dag = workflow._prepare_dag

    def declare_and_prepare_dag(*arguments: object, **options: object) -> None:
        for rule in workflow.rules:
            if is_ours(rule) and rule.ruleinfo.output:
                _declare_stamps(rule)
        prepare_dag(*arguments, **options)

    workflow._prepare_dag = declare_and_prepare_dag


def _declare_stamps(rule: Rule) -> None:
    as_written = rule.ruleinfo.output
    declared = [Path(file) for file in flatten([*as_written.paths, *as_written.kwpaths.values()])]
    for number, output in enumerate(without_stamps(declared)):
        stamp = stamp_path(output)
        if stamp not in declared and not rule.output.get(f"stamp{number}"):  # as on a second plan
            rule.set_output(**{f"stamp{number}": str(stamp)})


def hide_stamps(rules: Rules) -> None:
    """Keep the stamps out of `rules.<name>.output`, which a study's rules may use.

    That list is copied when it is first read, so we read it before the stamps are declared.
    """
    for view in rules._rules.values():
        _ = view.output
