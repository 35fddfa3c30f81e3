"""Adjust the rules once they have been read, so that ours and a study's own work together."""

from pathlib import Path
from typing import TYPE_CHECKING

from snakemake.common import Rules
from snakemake.iocontainers import Namedlist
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
    """Declare the missing stamps once a study's whole Snakefile has been read."""
    prepare_dag = workflow._prepare_dag

    def declare_and_prepare_dag(*arguments: object, **options: object) -> None:
        _declare_missing_stamps(workflow)
        prepare_dag(*arguments, **options)

    workflow._prepare_dag = declare_and_prepare_dag


def _declare_missing_stamps(workflow: "Workflow") -> None:
    """Add to the outputs of our rules each stamp that is not among them.

    A study may override a rule's outputs, for example to protect them. It need not list the
    stamps, although later rules have those as inputs.
    """
    for rule in filter(is_ours, workflow.rules):
        as_written = rule.ruleinfo.output
        if not as_written:
            continue
        unnamed_and_named = [*as_written.paths, *as_written.kwpaths.values()]
        declared = [Path(file) for file in flatten(unnamed_and_named)]
        for number, output in enumerate(without_stamps(declared)):
            stamp = stamp_path(output)
            if stamp not in declared:
                rule.set_output(**{f"output{number}_stamp": str(stamp)})


def hide_stamps(rules: Rules) -> None:
    """Leave the stamps out of `rules.<name>.input` and `.output`, which a study's rules may use.

    These lists are copies, so the rules themselves keep their stamps.
    """
    for view in rules._rules.values():
        if is_ours(view.rule):
            _remove_stamps(view.input)
            _remove_stamps(view.output)


def _remove_stamps(files: Namedlist) -> None:
    """Cut the stamps off the end of a rule's files, where `stamped` has put them."""
    spans = files._names  # for each name, where its files start and end in the list
    first_stamp = len(files)
    for name in list(spans):
        if name.endswith("_stamp"):
            start, _end = spans.pop(name)
            first_stamp = min(first_stamp, start)
    del files[first_stamp:]
