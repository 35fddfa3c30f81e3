"""The modules that each rule declares, against those that its script really loads."""

import json
import subprocess
import sys

import pytest

from porpoise.pipeline.planner.sources import Sources
from project import ROOT

SCRIPTS = sorted(
    path
    for kind in ("compute", "plot", "report")
    for path in (ROOT / "scripts" / kind).rglob("*.py")
)
SOLVERS = {
    "model",
    "motion",
    "integrator",
    "spectrum",
    "quasipolynomial",
    "hopf",
    "periods",
    "recovery",
    "summaries",
    "ordinal",
}
PROBE = """
import json, runpy, sys
loaded = {}
for script in sys.argv[1:]:
    runpy.run_path(script)
    ours = [name for name in sys.modules if name.split(".")[0] == "porpoise"]
    loaded[script] = [sys.modules.pop(name).__file__ for name in ours]
print(json.dumps(loaded))
"""


@pytest.fixture(scope="module")
def loaded():
    command = [sys.executable, "-c", PROBE, *SCRIPTS]
    return json.loads(subprocess.check_output(command, cwd=ROOT / "scripts"))


@pytest.mark.slow
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: str(path.relative_to(ROOT)))
def test_declared_modules_are_the_loaded_ones(loaded, script):
    sources = Sources(ROOT / "scripts")
    used = map(sources.path, sources.used_by(script.relative_to(sources.scripts).as_posix()))
    declared = [path for path in used if path.suffix == ".py" and path != script]
    assert sorted(map(str, declared)) == sorted(loaded[str(script)])
    if script.is_relative_to(ROOT / "scripts/plot"):
        assert not SOLVERS & {path.stem for path in declared}


@pytest.mark.parametrize(
    ("line", "used", "unused"),
    [
        (
            "from porpoise import critical_delay",
            "porpoise/linear/hopf.py",
            "porpoise/nonlinear/orbits.py",
        ),
        ("import porpoise", "porpoise/nonlinear/orbits.py", "porpoise/study/command.py"),
        ("from shapes import box", "compute/shapes.py", "porpoise/linear/hopf.py"),
    ],
)
def test_a_users_script_is_followed_to_public_names_and_its_neighbours(
    tmp_path, line, used, unused
):
    (tmp_path / "compute").mkdir()
    (tmp_path / "compute/mine.py").write_text(line)
    (tmp_path / "compute/shapes.py").touch()
    assert {used, unused} & set(Sources(tmp_path).used_by("compute/mine.py")) == {used}
