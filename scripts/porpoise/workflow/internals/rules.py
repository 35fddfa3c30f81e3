"""Adjust the rules once they have been read, so that ours and a study's own work together."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.pipeline.stamp import stamp_path, without_stamps
from porpoise.workflow.internals.access import internal

if TYPE_CHECKING:
    from snakemake.common import Rules
    from snakemake.iocontainers import Namedlist
    from snakemake.rules import Rule
    from snakemake.workflow import Workflow


def is_ours(rule: "Rule") -> bool:
    """Whether the rule's parameter `recipe` is a function of porpoise's.

    The rule's name would not tell, since a study may load our rules under any names.
    """
    recipe = _parameter(rule, "recipe")
    return getattr(recipe, "__module__", "").startswith("porpoise.")


def _parameter(rule: "Rule", name: str) -> object:
    """Return one of the rule's `params:`, or None if it has none of that name."""
    return internal(rule, "params.get")(name)


def before_planning(workflow: "Workflow", action: Callable[[], None]) -> None:
    """Have `action` called after a study's whole Snakefile is read, and before jobs are planned."""
    prepare_dag = internal(workflow, "_prepare_dag")

    def act_and_prepare_dag(*arguments: object, **options: object) -> None:
        action()
        prepare_dag(*arguments, **options)

    workflow._prepare_dag = act_and_prepare_dag


def give_way_to_study(workflow: "Workflow") -> None:
    """Prefer a study's rule to each of ours that has the parameter `gives_way`.

    Snakemake stops if two rules make the same file. Without this, a rule that is new in porpoise
    would break a study which makes a file of that name already.
    """
    rules = list(internal(workflow, "rules"))
    study_rules = [rule for rule in rules if not is_ours(rule)]
    giving_way = [rule for rule in rules if is_ours(rule) and _parameter(rule, "gives_way")]
    set_order = internal(workflow, "ruleorder")
    for preferred in study_rules:
        for other in giving_way:
            set_order(preferred.name, other.name)


def lacks_target(workflow: "Workflow", name: str) -> bool:
    """Whether a rule of this name was asked for, and there is none."""
    return name in internal(workflow, "dag_settings.targets") and not _has_rule(workflow, name)


def alias_target(workflow: "Workflow", name: str, rule: str) -> None:
    """Let the target `name` mean this rule, unless a study has its own rule of that name."""
    if lacks_target(workflow, name) and _has_rule(workflow, rule):
        settings = internal(workflow, "dag_settings")
        other_targets = set(settings.targets) - {name}
        settings.targets = other_targets | {rule}


def _has_rule(workflow: "Workflow", name: str) -> bool:
    return bool(internal(workflow, "is_rule")(name))


def declare_missing_stamps(workflow: "Workflow") -> None:
    """Add to the outputs of our rules each stamp that is not among them.

    A study may override a rule's outputs, for example to protect them. It need not list the
    stamps, although later rules have those as inputs.
    """
    flatten = internal("snakemake.ioutils", "flatten")
    for rule in internal(workflow, "rules"):
        if not is_ours(rule):
            continue
        as_written = internal(rule, "ruleinfo.output")
        if not as_written:
            continue
        unnamed_and_named = [*as_written.paths, *as_written.kwpaths.values()]
        declared = [Path(file) for file in flatten(unnamed_and_named)]
        for number, output in enumerate(without_stamps(declared)):
            stamp = stamp_path(output)
            if stamp not in declared:
                rule.set_output(**{f"output{number}_stamp": str(stamp)})


def hide_stamps(rules: "Rules") -> None:
    """Leave the stamps out of `rules.<name>.input` and `.output`, which a study's rules may use.

    These lists are copies, so the rules themselves keep their stamps.
    """
    for view in internal(rules, "_rules").values():
        if is_ours(internal(view, "rule")):
            _remove_stamps(view.input)
            _remove_stamps(view.output)


def _remove_stamps(files: "Namedlist") -> None:
    """Cut the stamps off the end of a rule's files, where `stamped` has put them."""
    spans = internal(files, "_names")  # for each name, where its files start and end in the list
    first_stamp = len(files)
    for name in list(spans):
        if name.endswith("_stamp"):
            start, _end = spans.pop(name)
            first_stamp = min(first_stamp, start)
    del files[first_stamp:]
