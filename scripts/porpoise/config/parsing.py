"""Read YAML into a `Document`, in which every value is still text.

No scalar is interpreted here. YAML 1.1 would take `1e-3` for text, `010` for 8 and `no` for false;
the schema knows what each key is meant to be, and converts it. A study's own section has no schema,
and is read as any YAML is.
"""

import json
import logging
import re
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import yaml

from porpoise.config.document import OWN_SECTION, TOP, Document, Key, dotted
from porpoise.errors import InputError
from porpoise.files.text import read_text
from porpoise.validation.limits import MAX_NESTING, MAX_VALUES

logger = logging.getLogger("porpoise")

MERGE_KEY = "<<"  # as in `<<: *other`, which gives a mapping the keys of another
# A comment with a letter or a digit straight after its #, up to the end of the line.
_UNSPACED_COMMENT = re.compile(r"[ \t]+#[^\W_][^\r\n\0]*")


def read_yaml(path: Path) -> Document:
    """Read one file. Raises InputError if it is not YAML at all."""
    # Text copied from a web page has no-break spaces, which YAML does not count as spaces.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    if _is_json(text):
        # JSON may be indented with tabs, which YAML refuses. It has no raw tab inside a string.
        text = text.replace("\t", " ")
    return parse_yaml(text, str(path))


def parse_yaml(text: str, source: str, *, numbered: bool = True) -> Document:
    """Read YAML text. Messages name it as `source`, with a line number if it is `numbered`."""
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, source)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{source}:{line}: holds a control character") from None
    except RecursionError:
        raise InputError(f"{source}: is nested more than {MAX_NESTING} deep") from None

    document = Document(origins={TOP: source})
    if root is None:  # the text is empty, or has only comments
        return document
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{source}: must hold `key: value` lines")
    document.values = _NodeReader(document, source, numbered).mapping(root, TOP)
    return document


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, source: str) -> str:
    """The message for text that is not YAML, with the likeliest cause."""
    mark = error.problem_mark
    assert mark is not None
    place = f"{source}:{mark.line + 1}"
    lines = text.splitlines()
    if mark.line < len(lines) and "\t" in lines[mark.line]:
        return f"{place}: holds a tab, where YAML allows only spaces"
    context = ""
    if error.context_mark:
        context = f" ({error.context}, from line {error.context_mark.line + 1})"
    return (
        f"{place}: is not valid YAML: {error.problem}{context}. "
        "Check the indentation, and put text that has punctuation in quotes"
    )


def _with_surrogates_joined(text: str) -> str:
    """Join the two halves in which JSON escapes a character such as an emoji. YAML does not."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def _line_of(node: yaml.Node) -> int:
    return node.start_mark.line + 1  # PyYAML counts from 0


class _Entry(NamedTuple):
    """One `name: value` of a mapping."""

    name: yaml.ScalarNode
    value: yaml.Node


@dataclass
class _NodeReader:
    """Turns PyYAML's nodes into dicts, lists and text, and tells the document where each key is."""

    document: Document
    source: str
    numbered: bool
    nodes_read: int = 0

    def mapping(self, node: yaml.Node, key: Key) -> dict[str, object]:
        self._count_node(depth=len(key))
        values = {}
        for written, entry in self._entries(node, key, depth=len(key)).items():
            name = _with_surrogates_joined(written)
            inner_key = (*key, name)
            self.document.origins[inner_key] = self._place(entry.name)
            values[name] = self._value(entry.value, inner_key)
        return values

    def _value(self, node: yaml.Node, key: Key) -> object:
        is_own_section = key == (OWN_SECTION,)
        if isinstance(node, yaml.MappingNode) and not is_own_section:
            return self.mapping(node, key)
        self._count_node(depth=len(key))
        if is_own_section:
            return self._as_ordinary_yaml(node)
        if isinstance(node, yaml.ScalarNode):
            is_unquoted = not node.style
            if key[-1] == "label" and is_unquoted:
                self._warn_if_cut_by_comment(node)
            return _with_surrogates_joined(node.value)
        return [self._value(item, (*key, index)) for index, item in enumerate(node.value)]

    def _warn_if_cut_by_comment(self, label: yaml.ScalarNode) -> None:
        """Warn of a label such as `Wetsuit #2`, in which YAML sees a comment.

        A comment that is meant as one has a space after its #.
        """
        text_after = str(label.end_mark.buffer)[label.end_mark.pointer :]
        if comment := _UNSPACED_COMMENT.match(text_after):
            logger.warning(
                "%s: the label is read as %r, since %r is a comment. To keep it, use quotes.",
                self._place(label),
                label.value,
                comment[0].strip(),
            )

    def _as_ordinary_yaml(self, node: yaml.Node) -> object:
        """A node's value with YAML's own numbers, Booleans and dates."""
        # PyYAML resolves `<<` by changing the nodes, which an alias may share with other sections.
        own_copy = deepcopy(node)
        try:
            value = yaml.SafeLoader("").construct_document(own_copy)
        except (yaml.YAMLError, ValueError) as error:
            problem = getattr(error, "problem", error)
            message = f"{self._place(node)}: {OWN_SECTION} is not valid: {problem}"
            raise InputError(message) from None
        return {} if value is None else value

    def _entries(self, node: yaml.Node, key: Key, depth: int) -> dict[str, _Entry]:
        """A mapping's entries by name, with those that `<<` merges into it.

        Its own entries win over merged ones, and an earlier merged mapping wins over a later one.
        """
        if not isinstance(node, yaml.MappingNode):
            raise InputError(f"{self._place(node)}: `<<` can merge only `key: value` lines")
        own = self._own_entries(node, key, depth)
        if MERGE_KEY not in own:
            return own
        to_merge = own.pop(MERGE_KEY).value
        parents = to_merge.value if isinstance(to_merge, yaml.SequenceNode) else [to_merge]
        merged: dict[str, _Entry] = {}
        for parent in parents:
            self._count_node(depth)
            for name, entry in self._entries(parent, key, depth + 1).items():
                merged.setdefault(name, entry)
        return merged | own

    def _own_entries(self, node: yaml.MappingNode, key: Key, depth: int) -> dict[str, _Entry]:
        """The entries that are written in the mapping itself. A repeated name is a fault."""
        entries: dict[str, _Entry] = {}
        for name_node, value_node in node.value:
            self._count_node(depth)
            if not isinstance(name_node, yaml.ScalarNode):
                raise InputError(f"{self._place(name_node)}: a key must be a plain name")
            name = name_node.value
            if name in entries:
                self.document.faults.append(
                    f"{self._place(name_node)}: {dotted((*key, name))} is repeated; "
                    f"it is also on line {_line_of(entries[name].name)}"
                )
            entries[name] = _Entry(name_node, value_node)
        return entries

    def _count_node(self, depth: int) -> None:
        """Stop at the limits of a file. With aliases, a few lines can expand without end."""
        self.nodes_read += 1
        if self.nodes_read > MAX_VALUES or depth > MAX_NESTING:
            raise InputError(
                f"{self.source}: with its aliases expanded, is past the limit of "
                f"{MAX_VALUES:,} keys and values, nested {MAX_NESTING} deep"
            )

    def _place(self, node: yaml.Node) -> str:
        return f"{self.source}:{_line_of(node)}" if self.numbered else self.source
