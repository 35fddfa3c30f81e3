import pytest
from hypothesis import settings

from porpoise import load_divers
from project import ROOT, Project

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def divers():
    return load_divers(ROOT / "config")


@pytest.fixture(scope="session")
def paper(tmp_path_factory):
    """The default target, built once at the paper's full size. Tests must not change it."""
    project = Project.copy(ROOT, tmp_path_factory.mktemp("paper"))
    project.said = project.run()
    return project
