"""A new study says which porpoise made it."""

import json
from importlib.metadata import PathDistribution

import pytest
from packaging.requirements import Requirement

import porpoise
from porpoise.study import provenance
from porpoise.study.start import create_study
from project import ROOT

COMMIT = "0123456789abcdef0123456789abcdef01234567"


def requirements_in(study):
    lines = (study / "requirements.txt").read_text().splitlines()
    found = [Requirement(line) for line in lines if line and not line.startswith("#")]
    return {requirement.name: requirement for requirement in found}


def pretend_installed(monkeypatch, folder, url, library):
    """Give the package the record that pip writes for an install from git."""
    record = folder / "porpoise-0.dist-info"
    record.mkdir(parents=True)
    origin = {"url": url, "vcs_info": {"vcs": "git", "commit_id": COMMIT}}
    (record / "direct_url.json").write_text(json.dumps(origin))
    (folder / "porpoise").symlink_to(library)
    monkeypatch.setattr(provenance, "distribution", lambda name: PathDistribution(record))


@pytest.mark.parametrize(
    ("url", "written"),
    [
        ("https://example.org/a/porpoise.git", "https://example.org/a/porpoise.git"),
        ("https://me:SECRET@example.org:8443/p.git", "https://example.org:8443/p.git"),
        ("https://SECRET@example.org/p.git?token=SECRET#SECRET", "https://example.org/p.git"),
        ("https://me:SE@CRET@example.org/p.git", "https://example.org/p.git"),
        ("ssh://git:SECRET@example.org/p.git", "ssh://git@example.org/p.git"),
    ],
)
def test_the_url_and_commit_are_written_but_no_secret(url, written, tmp_path, monkeypatch):
    pretend_installed(monkeypatch, tmp_path / "site", url, ROOT / "scripts/porpoise")
    create_study(study := tmp_path / "study")
    assert requirements_in(study)["porpoise"].url == f"git+{written}@{COMMIT}"
    readme = (study / "README.md").read_text()
    assert f"commit {COMMIT} of <{written}>" in readme
    assert "CRET" not in readme + (study / "requirements.txt").read_text()


def test_without_a_url_of_its_own_porpoise_is_never_required_by_name(tmp_path, monkeypatch):
    pretend_installed(monkeypatch, tmp_path / "site", "https://example.org/p.git", tmp_path)
    create_study(study := tmp_path / "study")
    required = requirements_in(study)
    assert "porpoise" not in required
    assert f"numba{required['numba'].specifier}" in (ROOT / "envs/requirements.txt").read_text()
    for name in "README.md", "requirements.txt":
        assert f"porpoise {porpoise.__version__}" in (study / name).read_text()
        assert "Do not `pip install porpoise` by name" in (study / name).read_text()


@pytest.mark.parametrize("name", ["README.md", "requirements.txt"])
def test_a_file_of_the_users_is_left_alone(name, tmp_path):
    (tmp_path / name).write_text("mine")
    create_study(tmp_path)
    assert (tmp_path / name).read_text() == "mine"
    assert (tmp_path / "Snakefile").exists()
