"""The source files that a script depends on, found from its imports."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import LIBRARY, source_path

# Such files are read by the modules beside them.
DATA_SUFFIXES = (".mplstyle", ".html", ".css", ".js", ".svg", ".json", ".tsv")


class Sources:
    """A project's code. Files go by their names under a checkout's scripts/."""

    def __init__(self, scripts: Path) -> None:
        own = scripts / LIBRARY.name
        self.scripts, self.library = scripts, own if own.is_dir() else LIBRARY
        self._imports, self._files = cache(self._read_imports), cache(self._files_imported_by)

    def path(self, name: str) -> Path:
        return source_path(name, self.scripts, self.library)

    def digests(self) -> dict[str, str | None]:
        """Of every file that a script could depend on."""
        names = {
            path.relative_to(root).as_posix()
            for root, folder in [(self.scripts, self.scripts), (self.library.parent, self.library)]
            for suffix in (".py", *DATA_SUFFIXES)
            for path in folder.rglob(f"*{suffix}")
        }
        return {name: digest_of_file(self.path(name)) for name in sorted(names)}

    def used_by(self, *scripts: str) -> list[str]:
        """The scripts, our modules that they load, and the styles and templates beside those."""
        found, waiting = set(scripts), list(scripts)
        while waiting:
            new = self._files(waiting.pop()) - found
            found |= new
            waiting += new
        data = {
            (folder / path.name).as_posix()
            for folder in {Path(name).parent for name in found}
            for path in self.path(f"{folder.as_posix()}/").iterdir()
            if path.suffix in DATA_SUFFIXES
        }
        return sorted(found | data)

    def packages_of(self, names: list[str]) -> set[str]:
        """The top-level names that these files import."""
        modules = (name for name in names if name.endswith(".py"))
        return {module.partition(".")[0] for name in modules for module in self._imports(name)}

    def _files_imported_by(self, name: str) -> set[str]:
        """Our files that this one imports, from the library or from beside a script."""
        public = {
            f"{LIBRARY.name}.{module.rpartition('.')[2]}": module
            for module in self._imports(f"{LIBRARY.name}/__init__.pyi")
        }
        folder, names = Path(name).parent, set()
        is_script = folder.parts[0] != LIBRARY.name
        for module in self._imports(name):
            # A public name loads its module on first use, and the package itself may load any.
            meant = public.values() if module == LIBRARY.name else [public.get(module, module)]
            for parts in (dotted.split(".") for dotted in meant):
                ours = parts[0] == LIBRARY.name
                for depth in range(1, len(parts) + 1) if ours or is_script else ():
                    stem = Path("" if ours else folder, *parts[:depth]).as_posix()
                    names |= {f"{stem}.py", f"{stem}/__init__.py"}
        return {name for name in names if self.path(name).exists()}

    def _read_imports(self, name: str) -> list[str]:
        path = self.path(name)
        return list(imports_in(ast.parse(path.read_bytes(), path), Path(name).parts))


def imports_in(node: ast.AST, file: tuple[str, ...]) -> Iterator[str]:
    match node:
        case ast.expr() | ast.If(test=ast.Name(id="TYPE_CHECKING")):
            pass
        case ast.Import(names=names):
            yield from (alias.name for alias in names)
            yield from (alias.name.partition(".")[0] for alias in names if not alias.asname)
        case ast.ImportFrom(module=module, names=names, level=level):
            start = [*(file[:-level] if level else ()), *([module] if module else [])]
            yield from (".".join([*start, alias.name]) for alias in names)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from imports_in(child, file)
