import shutil

import pytest

from project import ROOT


@pytest.fixture
def folder(tmp_path):
    """A copy of config/ to edit."""
    return shutil.copytree(ROOT / "config", tmp_path / "config")
