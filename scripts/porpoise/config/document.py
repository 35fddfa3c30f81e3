"""YAML as nested dicts of text, with the file and line of every key.

No scalar is interpreted here. YAML 1.1 would take `1e-3` for text, `010` for 8 and `no` for false;
the schema knows what each key is meant to be, and converts it. A study's own section has no schema,
and is read as any YAML is.
"""

import json
import logging
import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from porpoise.errors import InputError
from porpoise.files.text import read_text
from porpoise.validation.limits import MAX_NESTING, MAX_VALUES

Key = tuple[str | int, ...]
OWN_SECTION = "study"  # for the keys of a study's own rules


def dotted(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


@dataclass
class Document:
    """The config so far, and the faults found in it."""

    values: dict[str, Any] = field(default_factory=dict)
    origins: dict[Key, str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def fault(self, key: Key, problem: str) -> None:
        """Record a problem, placed at the key or else at its nearest parent."""
        known = next(key[:n] for n in range(len(key), -1, -1) if key[:n] in self.origins)
        self.faults.append(f"{self.origins[known]}: {dotted(key)} {problem}")

    def update(self, other: "Document") -> None:
        """Lay another document over this one, leaving alone what it does not mention."""
        overlay(self.values, other.values)
        self.faults += other.faults
        # A mapping keeps its first origin, which is where its missing keys belong.
        for key, origin in other.origins.items():
            if not (key in self.origins and isinstance(value_at(other.values, key), Mapping)):
                self.origins[key] = origin


def overlay(base: dict[str, Any], new: Mapping[str, Any]) -> None:
    for name, value in new.items():
        if isinstance(value, Mapping) and isinstance(base.get(name), dict):
            overlay(base[name], value)
        else:
            base[name] = value


def value_at(values: Any, key: Key) -> Any:
    """The value of nested dicts at this key, or None."""
    for part in key:
        values = values.get(part) if isinstance(values, Mapping) else None
    return values


def read_yaml(path: Path) -> Document:
    """Read one file. Raises InputError if it is not YAML at all."""
    # Text copied from a web page has no-break spaces, which YAML does not count as spaces.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    with suppress(ValueError, RecursionError):
        json.loads(text)
        text = text.replace("\t", " ")  # JSON may be indented with tabs, and has none in its text
    return parse_yaml(text, str(path))


def parse_yaml(text: str, source: str, *, numbered: bool = True) -> Document:
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, source)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{source}:{line}: holds a control character") from None
    except RecursionError:
        raise InputError(f"{source}: is nested more than {MAX_NESTING} deep") from None
    document = Document(origins={(): source})
    if root is not None:
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{source}: must hold `key: value` lines")
        document.values = _Reader(document, source, numbered).value(root, ())
    return document


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, source: str) -> str:
    mark = error.problem_mark
    assert mark is not None
    if "\t" in "".join(text.splitlines()[mark.line : mark.line + 1]):
        return f"{source}:{mark.line + 1}: holds a tab, where YAML allows only spaces"
    start = error.context_mark
    context = f" ({error.context}, from line {start.line + 1})" if start else ""
    return (
        f"{source}:{mark.line + 1}: is not valid YAML: {error.problem}{context}. "
        "Check the indentation, and put text that has punctuation in quotes"
    )


def _whole(text: str) -> str:
    """JSON escapes a character such as an emoji as two halves, which YAML leaves apart."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


@dataclass
class _Reader:
    document: Document
    source: str
    numbered: bool
    count: int = 0

    def value(self, node: yaml.Node, key: Key) -> Any:
        self._spend(len(key))
        if key == (OWN_SECTION,):
            return self._as_any_yaml(node)
        if isinstance(node, yaml.ScalarNode):
            if key[-1] == "label" and not node.style:
                self._warn_if_cut(node)
            return _whole(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*key, index)) for index, item in enumerate(node.value)]
        values = {}
        for name, (label, item) in self._entries(node, key, len(key)).items():
            name = _whole(name)
            self.document.origins[*key, name] = self._place(label)
            values[name] = self.value(item, (*key, name))
        return values

    def _warn_if_cut(self, label: yaml.ScalarNode) -> None:
        """In `Wetsuit #2` YAML sees a comment. A comment that is meant has a space after its #."""
        rest = str(label.end_mark.buffer)[label.end_mark.pointer :]
        if cut := re.match(r"[ \t]+#[^\W_][^\r\n\0]*", rest):
            logging.getLogger("porpoise").warning(
                "%s: the label is read as %r, since %r is a comment. To keep it, use quotes.",
                *(self._place(label), label.value, cut[0].strip()),
            )

    def _as_any_yaml(self, node: yaml.Node) -> Any:
        try:
            value = yaml.SafeLoader("").construct_document(deepcopy(node))  # it merges in place
        except (yaml.YAMLError, ValueError) as error:
            problem = getattr(error, "problem", error)
            raise InputError(
                f"{self._place(node)}: {OWN_SECTION} is not valid: {problem}"
            ) from None
        return {} if value is None else value

    def _entries(self, node: yaml.Node, key: Key, depth: int) -> dict[str, tuple[Any, Any]]:
        """A mapping's own entries, over those that `<<` merges into it."""
        if not isinstance(node, yaml.MappingNode):
            raise InputError(f"{self._place(node)}: `<<` can merge only `key: value` lines")
        own: dict[str, tuple[Any, Any]] = {}
        for label, item in node.value:
            self._spend(depth)
            if not isinstance(label, yaml.ScalarNode):
                raise InputError(f"{self._place(label)}: a key must be a plain name")
            if label.value in own:
                self.document.faults.append(
                    f"{self._place(label)}: {dotted((*key, label.value))} is repeated; "
                    f"it is also on line {own[label.value][0].start_mark.line + 1}"
                )
            own[label.value] = label, item
        merged: dict[str, tuple[Any, Any]] = {}
        if "<<" in own:
            _, item = own.pop("<<")
            for parent in item.value if isinstance(item, yaml.SequenceNode) else [item]:
                self._spend(depth)
                for name, entry in self._entries(parent, key, depth + 1).items():
                    merged.setdefault(name, entry)
        return merged | own

    def _spend(self, depth: int) -> None:
        self.count += 1
        if self.count > MAX_VALUES or depth > MAX_NESTING:
            raise InputError(
                f"{self.source}: with its aliases expanded, is past the limit of "
                f"{MAX_VALUES:,} keys and values, nested {MAX_NESTING} deep"
            )

    def _place(self, node: yaml.Node) -> str:
        return f"{self.source}:{node.start_mark.line + 1}" if self.numbered else self.source
