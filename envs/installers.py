"""Run pip and uv on an environment, both with the package index that pip is set to use."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from pip_settings import pip_variables, source_settings, uv_options, uv_variables
from places import ROOT, UV_PINS, Venv
from processes import Outcome, run

# Nothing is compiled: a missing wheel must not turn into a build of LLVM's bindings. The one
# exception is pure Python, and has no wheel at all.
WHEELS_ONLY = ["--only-binary", ":all:", "--no-binary", "connection-pool"]
# With these of its variables, uv would install other releases, install elsewhere, or empty the
# folder. The user's other ones apply, such as that for its cache.
UV_UNWANTED = {
    "UV_CONSTRAINT",
    "UV_EXCLUDE",
    "UV_NO_EDITABLE",
    "UV_OVERRIDE",
    "UV_PROJECT",
    "UV_REQUIRE_HASHES",
    "UV_SYSTEM_PYTHON",
    "UV_VENV_CLEAR",
    "UV_WORKING_DIR",
    "UV_WORKING_DIRECTORY",
}


class Installers:
    """Both run in the clone's top folder. Give them paths by `relative`."""

    def __init__(self, venv: Venv) -> None:
        self.venv = venv
        self._settings = source_settings(venv.python)

    def pip(self, *arguments: str) -> Outcome:
        command = [str(self.venv.python), "-m", "pip", *arguments]
        return run(command, pip_variables(self._settings), ROOT)

    def uv(self, *arguments: str) -> Outcome:
        """`uv pip` with these arguments. Without a uv it fails, and has nothing to say."""
        program = self.find_uv()
        if program is None:
            return Outcome(ok=False, output="")
        command = [program, "pip", *arguments, *uv_options(self._settings)]
        command += ["--no-config", "--python", str(self.venv.python)]
        return run(command, variables_for_uv() | uv_variables(self._settings), ROOT)

    def install(self, *arguments: str) -> Outcome:
        """Install with uv, which is several times faster, or failing that with pip."""
        by_uv = self.uv("install", *arguments)
        if by_uv.ok:
            return by_uv
        by_pip = self.pip("install", "--quiet", *arguments)
        return Outcome(by_pip.ok, by_uv.output + by_pip.output)

    def install_uv(self) -> Outcome:
        """Install the pinned uv. If that fails, pip can still do the work."""
        return self.install(*WHEELS_ONLY, "--requirement", relative(UV_PINS))

    def find_uv(self) -> str | None:
        """The pinned uv if it is installed, and otherwise the user's own."""
        return shutil.which("uv", path=self.venv.bin) or shutil.which("uv")


def relative(path: Path) -> str:
    """A path as the installers must get it.

    In the clone's own path they would read brackets as extras, and a space as the end of the path.
    """
    return str(path.relative_to(ROOT))


def variables_for_uv() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in UV_UNWANTED}
