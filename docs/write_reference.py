"""Write docs/reference.md from the docstrings of the public names. docs/refresh runs this."""

import inspect
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import porpoise

HEAD = """\
# Library reference

<!-- docs/refresh writes this page from the docstrings. -->

This page has what `help()` says of each public name of `porpoise`, in alphabetical order.
[The library](library.md) has a first example, and lists the names by subject.
"""
SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)  # a heading in NumPy's style
LISTS = {"Parameters", "Attributes", "Returns", "Yields", "Raises"}


def reference() -> str:
    parts = [HEAD]
    for name in sorted(porpoise.__all__, key=str.lower):
        thing = getattr(porpoise, name)
        parts += [f"## {name}\n", *described(thing, f"porpoise.{name}")]
        for method in documented_methods(thing):
            full_name = f"{name}.{method.__name__}"
            parts += [f"### {full_name}\n", *described(method, full_name)]
    return "\n".join(parts)


def documented_methods(thing: object) -> list[Callable[..., object]]:
    """A class's public methods are those whose help says what they return."""
    members = vars(thing).values() if inspect.isclass(thing) else []
    methods = [member for member in members if inspect.isfunction(member)]
    return [
        method for method in methods if "Returns" in SECTION.findall(inspect.getdoc(method) or "")
    ]


def described(thing: Callable[..., object], name: str) -> Iterator[str]:
    """The paragraphs of Markdown for one function or class."""
    if inspect.isfunction(thing):
        yield f"`{name}{call_of(thing)}`\n"
    summary, *sections = SECTION.split(inspect.getdoc(thing) or "")
    yield prose(summary.strip()) + "\n"
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        yield f"**{heading}**\n"
        if heading in LISTS:
            yield "\n".join(items(text)) + "\n"
        elif heading == "Examples":
            yield f"```pycon\n{text.strip()}\n```\n"
        else:
            yield prose(text.strip()) + "\n"


def call_of(function: Callable[..., object]) -> str:
    """The arguments with their defaults. The docstring gives their types in words."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def items(section: str) -> Iterator[str]:
    """A list item for each `name : type` and the indented lines below it."""
    for entry in re.split(r"\n(?=\S)", section.strip()):
        heading, _, text = entry.partition("\n")
        name, _, kind = heading.partition(" : ")
        label = f"`{name}` ({prose(kind)})" if kind else f"`{name}`"
        meaning = prose(" ".join(text.split()))
        yield f"- {label}: {meaning}" if meaning else f"- {label}"


def prose(text: str) -> str:
    """reStructuredText as Markdown. An asterisk outside code, as in z*, must stay one."""
    text = text.replace("``", "`").replace("::\n", ":\n")
    code_or_asterisk = re.compile(r"(`[^`]*`|^ {4}.*)|\*", re.MULTILINE)
    return code_or_asterisk.sub(lambda found: found[1] or r"\*", text)


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
