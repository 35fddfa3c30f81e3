"""The source files that a script depends on, found by reading its imports without running it.

An edit to one of these files makes the script's job run again, and an edit to any other does not.
"""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import LIBRARY, source_path

PACKAGE = LIBRARY.name
# Styles, templates and tables. Every module in their folder is taken to read them.
DATA_SUFFIXES = (".mplstyle", ".html", ".css", ".js", ".svg", ".json", ".tsv")


class Sources:
    """A project's code.

    Files go by their names under a checkout's scripts/, such as `plot/regimes.py` and
    `porpoise/model.py`, even where the library is installed somewhere else.
    """

    def __init__(self, scripts: Path) -> None:
        self.scripts = scripts
        checkouts_library = scripts / PACKAGE
        self.library = checkouts_library if checkouts_library.is_dir() else LIBRARY
        # Most scripts share most modules, so each file is parsed only once.
        self._imports_of = cache(self._read_imports)
        self._files_imported_by = cache(self._find_imported_files)

    def path(self, name: str) -> Path:
        return source_path(name, self.scripts, self.library)

    def digests(self) -> dict[str, str | None]:
        """Return a hash of every file that a script could depend on."""
        names = set()
        for suffix in (".py", *DATA_SUFFIXES):
            for path in self.scripts.rglob(f"*{suffix}"):
                names.add(path.relative_to(self.scripts).as_posix())
            for path in self.library.rglob(f"*{suffix}"):
                names.add(path.relative_to(self.library.parent).as_posix())
        return {name: digest_of_file(self.path(name)) for name in sorted(names)}

    def used_by(self, *scripts: str) -> list[str]:
        """Return the scripts, all our modules that they load, and the data files beside those."""
        found = set(scripts)
        to_read = list(scripts)
        while to_read:
            new = self._files_imported_by(to_read.pop()) - found
            found |= new
            to_read += new

        for folder in {Path(name).parent for name in found}:
            found |= self._data_files_in(folder)
        return sorted(found)

    def _data_files_in(self, folder: Path) -> set[str]:
        # Only with its slash is `porpoise/` known to lie in the library.
        paths = self.path(f"{folder.as_posix()}/").iterdir()
        return {(folder / path.name).as_posix() for path in paths if path.suffix in DATA_SUFFIXES}

    def packages_of(self, names: list[str]) -> set[str]:
        """Return the top-level packages, such as `numpy`, that these files import."""
        packages = set()
        for name in names:
            if name.endswith(".py"):
                packages |= {top_level(imported) for imported in self._imports_of(name)}
        return packages

    def _find_imported_files(self, name: str) -> set[str]:
        """Return our files that this one imports itself, from the library or from beside it."""
        folder = Path(name).parent
        is_script = folder.parts[0] != PACKAGE
        candidates = set()
        for imported in self._with_public_names_resolved(self._imports_of(name)):
            if top_level(imported) == PACKAGE:
                candidates |= _possible_files(imported, Path())
            elif is_script:  # only a script can import a file beside it by its bare name
                candidates |= _possible_files(imported, folder)
        return {candidate for candidate in candidates if self.path(candidate).exists()}

    def _with_public_names_resolved(self, imports: list[str]) -> Iterator[str]:
        """Yield the imports, with a name such as `porpoise.Diver` as `porpoise.model.Diver`.

        The package loads the module of a public name only on first use, so `__init__.py` has no
        imports to follow. They are in `__init__.pyi`.
        """
        full_names = {}
        for full_name in self._imports_of(f"{PACKAGE}/__init__.pyi"):
            last_part = full_name.split(".")[-1]
            full_names[f"{PACKAGE}.{last_part}"] = full_name

        for imported in imports:
            if imported == PACKAGE:  # after `import porpoise`, any public name may be used
                yield from full_names.values()
            else:
                yield full_names.get(imported, imported)

    def _read_imports(self, name: str) -> list[str]:
        path = self.path(name)
        tree = ast.parse(path.read_bytes(), path)
        return list(imports_in(tree, Path(name).parts))


def _possible_files(imported: str, folder: Path) -> set[str]:
    """Return the files under `folder` that the import of a dotted name would load, if they exist.

    For `a.b` these are a.py, a/__init__.py, a/b.py and a/b/__init__.py.
    """
    files = set()
    stem = folder
    for part in imported.split("."):
        stem = stem / part
        files.add(f"{stem.as_posix()}.py")
        files.add(f"{stem.as_posix()}/__init__.py")
    return files


def top_level(dotted_name: str) -> str:
    return dotted_name.partition(".")[0]


def imports_in(node: ast.AST, file_parts: tuple[str, ...]) -> Iterator[str]:
    """Yield the full dotted name of all that some code imports, inside its functions too.

    `from a.b import c` gives `a.b.c`, whether `c` is a module or a name in one. `file_parts` is the
    path of the code's file, from which a relative import starts.
    """
    match node:
        case ast.expr():
            pass  # an expression can hold no import, so there is no need to search it
        case ast.If(test=ast.Name(id="TYPE_CHECKING")):
            pass  # these imports are never run
        case ast.Import(names=aliases):
            for alias in aliases:
                yield alias.name
                if not alias.asname:  # `import a.b` makes all of `a` available too
                    yield top_level(alias.name)
        case ast.ImportFrom(module=module, names=aliases, level=leading_dots):
            origin = list(file_parts[:-leading_dots]) if leading_dots else []
            if module:
                origin.append(module)
            for alias in aliases:
                yield ".".join([*origin, alias.name])
        case _:
            for child in ast.iter_child_nodes(node):
                yield from imports_in(child, file_parts)
