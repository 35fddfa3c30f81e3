"""The source files that a script depends on, found from its imports."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from porpoise.pipeline.digest import digest_of_file
from porpoise.pipeline.recipe import LIBRARY, source_path

STYLE_SUFFIX = ".mplstyle"


class Sources:
    """A project's code. Files go by their names under a checkout's scripts/."""

    def __init__(self, scripts: Path) -> None:
        own = scripts / LIBRARY.name
        self.scripts, self.library = scripts, own if own.is_dir() else LIBRARY

    def path(self, name: str) -> Path:
        return source_path(name, self.scripts, self.library)

    def digests(self) -> dict[str, str | None]:
        """Of every file that a script could depend on."""
        names = {
            path.relative_to(root).as_posix()
            for root, folder in [(self.scripts, self.scripts), (self.library.parent, self.library)]
            for suffix in (".py", STYLE_SUFFIX)
            for path in folder.rglob(f"*{suffix}")
        }
        return {name: digest_of_file(self.path(name)) for name in sorted(names)}

    def used_by(self, *scripts: str) -> list[str]:
        """The scripts, the library modules that they load, and the style sheets beside those."""
        found, waiting = set(scripts), list(scripts)
        while waiting:
            path = self.path(waiting.pop())
            for name in _candidates(path.read_bytes(), path) - found:
                if self.path(name).exists():
                    found.add(name)
                    waiting.append(name)
        styles = (name.removesuffix(".py") + STYLE_SUFFIX for name in found)
        return sorted(found | {style for style in styles if self.path(style).exists()})


@cache
def _candidates(source: bytes, path: Path) -> frozenset[str]:
    """The library's files that the imports in this source could mean."""
    names = set()
    for imported in _imports(ast.parse(source, path)):
        parts = imported.split(".")
        if parts[0] == LIBRARY.name:
            for depth in range(1, len(parts) + 1):
                stem = "/".join(parts[:depth])
                names |= {f"{stem}.py", f"{stem}/__init__.py"}
    return frozenset(names)


def _imports(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.expr() | ast.If(test=ast.Name(id="TYPE_CHECKING")):
            pass
        case ast.Import(names=names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(module=module, names=names):
            yield from (f"{module}.{alias.name}" for alias in names)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _imports(child)
