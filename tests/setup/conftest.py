import shutil
import subprocess

import pytest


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
