import shutil
import subprocess
from pathlib import Path

import pytest

from toy_project import toy_project


@pytest.fixture(scope="session")
def from_conda_forge(tmp_path_factory):
    """Install a package with micromamba and give its folder of programs, or else skip the test."""

    def install(package):
        if not shutil.which("micromamba"):
            pytest.skip(f"needs {package}, or micromamba to fetch it")
        prefix = tmp_path_factory.mktemp("conda") / "env"
        command = ["micromamba", "create", "-qy", "-p", prefix, "--override-channels"]
        if subprocess.run([*command, "-c", "conda-forge", package]).returncode:
            pytest.skip(f"micromamba could not fetch {package}")
        return prefix / "bin"

    return install


@pytest.fixture(scope="session")
def real_python(from_conda_forge):
    """Find a Python of a release such as "3.9" that can make a venv, or else fetch one."""

    def find(release):
        name = f"python{release}"
        candidates = [*Path.home().glob(f".pyenv/versions/*/bin/{name}"), shutil.which(name)]
        for python in filter(None, candidates):
            probe = subprocess.run([python, "-c", "import ensurepip"], capture_output=True)
            if probe.returncode == 0:
                return python
        return from_conda_forge(f"python={release}") / name

    return find


@pytest.fixture
def toy(tmp_path):
    """A toy project that has not been started yet."""
    with toy_project(tmp_path / "project") as project:
        yield project
