import os
import pickle

import pytest
from filelock import FileLock
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from porpoise import load_divers
from project import ROOT, SMALL, Project

# Hundreds of jobs would otherwise compile the same modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever of our modules are loaded, so that the examples
# would depend on the tests that ran before.
pytest.MonkeyPatch().setattr(providers, "_get_local_constants", providers.Constants)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow tests")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_unconfigure(config):
    if not (config.getoption("slow") or hasattr(config, "workerinput")):
        print("These were the quick tests. To run the slow ones too: envs/run pytest --slow")


@pytest.fixture(scope="session")
def divers():
    return load_divers(ROOT / "config")


@pytest.fixture(scope="session")
def built_once(tmp_path_factory, worker_id):
    """Make a project in a folder, or take the one that another of pytest's processes has made."""
    base = tmp_path_factory.getbasetemp()
    shared = base if worker_id == "master" else base.parent

    def build(make):
        with FileLock(shared / f"{make.__name__}.lock"):
            if not (saved := shared / f"{make.__name__}.pickle").exists():
                saved.write_bytes(pickle.dumps(make(tmp_path_factory.mktemp(make.__name__))))
            return pickle.loads(saved.read_bytes())

    return build


@pytest.fixture(scope="session")
def paper(built_once):
    """The default target at the paper's full size. Tests must not change it."""

    def paper(folder):
        project = Project.copy(ROOT, folder)
        project.said = project.run()
        return project

    return built_once(paper)


@pytest.fixture(scope="session")
def audited(built_once, paper):
    """The same with the target `audit`. Tests must not change its outputs."""

    def audited(folder):
        project = paper.clone(folder / "copy")
        project.run("audit")
        return project

    return built_once(audited)


@pytest.fixture(scope="session")
def checked(built_once):
    """The small config's results and tables, with just the claims that it matches. Clone it."""

    def checked(folder):
        project = Project.copy(ROOT, folder, options=("--configfile", str(SMALL)))
        project.run("claims", "divers")
        kept = {"id"} | {
            id for id, row in project.table("claims").items() if row["status"] == "match"
        }
        lines = (claims := folder / "config/claims.tsv").read_text().splitlines(keepends=True)
        claims.write_text("".join(line for line in lines if line.split("\t")[0] in kept))
        project.tally = project.run("check").splitlines()[-1]
        return project

    return built_once(checked)
