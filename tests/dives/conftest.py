import pytest

from porpoise import read_dives


@pytest.fixture
def read(tmp_path):
    def read(content, **hints):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_dives(tmp_path / "log", **hints)

    return read
