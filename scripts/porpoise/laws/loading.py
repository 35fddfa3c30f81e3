"""Load the one law that a file of `config/laws/` defines."""

import linecache
import sys
from pathlib import Path
from types import ModuleType

from porpoise.errors import InputError
from porpoise.files.text import read_text
from porpoise.laws.definition import Law
from porpoise.laws.faults import Place, error_at, raised_in
from porpoise.laws.tracking import files_read_by, require_tracked

MODULE = "porpoise_law"  # the name under which a law's file is run
RELATIVE_IMPORT = ". Import a neighbour by its name, with no dot: from _helpers import name"


def load_law(path: Path) -> Law:
    """Run a law's file, which may import its neighbours, and return the law that it defines.

    If it defines several, the one that has the file's name is taken.
    """
    loaded_before = {*sys.modules, MODULE}
    with files_read_by(path.parent) as read:
        module = _run_file(path)
    imported = [sys.modules[name] for name in sys.modules.keys() - loaded_before]
    require_tracked(path, imported, read)

    imported_laws = [law for other in imported for law in _laws_in(other).values()]
    laws = {name: law for name, law in _laws_in(module).items() if law not in imported_laws}
    if path.stem in laws:
        return laws[path.stem]
    if len(set(laws.values())) == 1:  # one law may have several names
        return next(iter(laws.values()))
    found = f"{len(laws)} laws ({', '.join(laws)})" if laws else "no law"
    raise InputError(
        f"{path}:1: defines {found}; it must define one function under @porpoise.law. "
        "The name of a file of helpers starts with an underscore"
    )


def _run_file(path: Path) -> ModuleType:
    """Run the file as a module. Unlike `import`, this takes any encoding and leaves no bytecode.

    The file's folder stays on `sys.path`, and bytecode stays off, for the rest of the process.
    """
    file = str(path)
    text = read_text(path)
    # Messages quote lines from this cache, which could not decode every file by itself.
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    sys.dont_write_bytecode = True
    sys.path.append(str(path.parent))  # last, so that a law called random.py hides no other module

    module = ModuleType(MODULE)
    module.__file__ = file
    sys.modules[MODULE] = module  # a dataclass looks for its module there
    try:
        exec(compile(text, file, "exec"), vars(module))
    except SyntaxError as error:
        raise error_at(Place(error.filename or file, error.lineno or 1), error.msg) from None
    except (Exception, SystemExit) as error:
        users_files = {str(neighbour) for neighbour in path.parent.rglob("*.py")}
        advice = RELATIVE_IMPORT if "relative import" in str(error) else ""
        raise raised_in(users_files, error, Place(file, 1), advice) from None
    return module


def _laws_in(module: ModuleType) -> dict[str, Law]:
    return {name: value for name, value in vars(module).items() if isinstance(value, Law)}
