import itertools
import logging

import pytest

from porpoise import progress
from porpoise.pipeline.log import logged


@pytest.fixture
def terminal(tmp_path, capsys, monkeypatch):
    """What a job shows of a loop over ten items, each of which seems to take so many seconds."""
    monkeypatch.setattr(logging.root, "handlers", [])

    def loop(seconds):
        monkeypatch.setattr(progress, "monotonic", itertools.count(0, seconds).__next__)
        with logged(str(tmp_path / "job.log")):
            assert list(progress.tracked(range(10), "runs")) == list(range(10))
        return capsys.readouterr().err.splitlines()

    return loop


def test_a_long_loop_shows_its_progress(terminal):
    assert terminal(0.5) == ["job: runs: 40%, about 3 s left", "job: runs: 80%, about 1 s left"]


def test_a_short_loop_is_silent(terminal):
    assert terminal(0.1) == []
