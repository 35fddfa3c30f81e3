"""The source files that a script depends on, found from its imports."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

LIBRARY = Path(__file__).resolve().parent.parent
# The packages whose release can change a number or a picture.
PACKAGES = ("matplotlib", "netCDF4", "numba", "numpy", "ordpy", "scipy")


def sources_of(script: Path) -> list[Path]:
    """The script, the library modules that it loads, and the style sheets beside those."""
    found, waiting = {script}, [script]
    while waiting:
        for module in _imported_by(waiting.pop()) - found:
            found.add(module)
            waiting.append(module)
    styles = {style for path in found if (style := path.with_suffix(".mplstyle")).exists()}
    return sorted(found | styles)


def fingerprint(sources: Iterable[Path]) -> str:
    """A digest of the files' contents and the packages' versions.

    Snakemake looks at an input only if it is newer than the output, which a file restored from a
    backup is not. As a rule's parameter, this catches that, and an upgraded package.
    """
    parts = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in sources)
    return hashlib.sha256(" ".join([*parts, *_versions()]).encode()).hexdigest()[:16]


@cache
def _versions() -> tuple[str, ...]:
    return tuple(map(version, PACKAGES))


@cache
def _imported_by(path: Path) -> frozenset[Path]:
    files = set()
    for name in _imports(ast.parse(path.read_bytes(), path)):
        package, *parts = name.split(".")
        if package == LIBRARY.name:
            for depth in range(len(parts) + 1):
                stem = LIBRARY.joinpath(*parts[:depth])
                files |= {stem.with_suffix(".py"), stem / "__init__.py"}
    return frozenset(file for file in files if file.exists())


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
