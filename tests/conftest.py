import pytest
from hypothesis import settings

from porpoise import load_divers
from project import ROOT, SMALL, Project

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


@pytest.fixture(scope="session")
def checked(tmp_path_factory):
    """The small config's results and tables, with just the claims that it matches. Clone it."""
    folder = tmp_path_factory.mktemp("checked")
    project = Project.copy(ROOT, folder, options=("--configfile", str(SMALL)))
    project.run("claims", "divers")
    matching = {"id"} | {
        id for id, row in project.table("claims").items() if row["status"] == "match"
    }
    claims = folder / "config/claims.tsv"
    lines = claims.read_text().splitlines(keepends=True)
    claims.write_text("".join(line for line in lines if line.split("\t")[0] in matching))
    project.tally = project.run("check").splitlines()[-1]
    return project
