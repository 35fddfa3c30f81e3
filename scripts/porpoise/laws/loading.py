"""Load the one law that a file of `config/laws/` defines."""

import linecache
import sys
from pathlib import Path
from types import ModuleType

from porpoise.errors import InputError
from porpoise.files.folders import files_under
from porpoise.files.text import read_text
from porpoise.laws.definition import Law
from porpoise.laws.faults import error_at, raised_in

MODULE = "porpoise_law"
RELATIVE_IMPORT = ". Import a neighbour by its name, with no dot: from _helpers import name"


def load_law(path: Path) -> Law:
    """The file may import its neighbours. It is read as people save it, and no bytecode is kept."""
    file, text, folder = str(path), read_text(path), path.parent
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    sys.dont_write_bytecode = True
    sys.path.append(str(folder))  # last, so that a law called random.py hides no other module
    module = sys.modules[MODULE] = ModuleType(MODULE)  # a dataclass looks for its module there
    module.__file__, before, scope = file, set(sys.modules), vars(module)
    try:
        exec(compile(text, file, "exec"), scope)
    except SyntaxError as error:
        raise error_at((error.filename or file, error.lineno or 1), error.msg) from None
    except (Exception, SystemExit) as error:
        advice = RELATIVE_IMPORT if "relative import" in str(error) else ""
        raise raised_in({*map(str, folder.rglob("*.py"))}, error, (file, 1), advice) from None

    modules = [vars(sys.modules[name]) for name in sys.modules.keys() - before]
    _require_tracked(
        path, [Path(module["__file__"]) for module in modules if module.get("__file__")]
    )
    imported = [value for module in modules for value in module.values() if isinstance(value, Law)]
    laws = {name: v for name, v in scope.items() if isinstance(v, Law) and v not in imported}
    if path.stem not in laws and len(set(laws.values())) != 1:
        found = f"{len(laws)} laws ({', '.join(laws)})" if laws else "no law"
        raise InputError(
            f"{file}:1: defines {found}; it must define one function under @porpoise.law. "
            "The name of a file of helpers starts with an underscore"
        )
    return laws.get(path.stem) or next(iter(laws.values()))


def _require_tracked(law: Path, modules: list[Path]) -> None:
    """An edit to a module that is neither installed nor beside the law would rerun nothing."""
    known = [Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parent.parent]
    known = [path.resolve() for path in [*known, *files_under(law.parent)]]
    for module in modules:
        installed = {"site-packages", "dist-packages"} & set(module.parts)
        if not installed and not any(map(module.resolve().is_relative_to, known)):
            raise InputError(
                f"{law}:1: imports {module}, an edit to which would go unnoticed. Move it to "
                f"{law.parent}, under a name that starts with an underscore"
            )
