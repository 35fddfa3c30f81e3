"""A law may read only those files of which an edit reruns it."""

import sys

import pytest

from porpoise import InputError
from porpoise.laws.loading import load_law

LAW = """
from pathlib import Path
import numpy as np
import porpoise

DAMPING = {read}

@porpoise.law
def damped(t, seen, p):
    return DAMPING * p.derivative_gain * seen(p.delay).velocity
"""
READS = [
    "float(Path('{}').read_text())",
    "float(np.loadtxt('{}'))",
    "float(np.fromfile('{}', sep=' ')[0])",
]


@pytest.fixture
def laws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    for name in "data/damping.txt", "config/laws/own.txt", "config/laws/.hidden.txt":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("2.0")
    return tmp_path / "config/laws"


def load(laws, read):
    (laws / "damped.py").write_text(LAW.format(read=read))
    load_law(laws / "damped.py")
    return sys.modules["porpoise_law"].DAMPING


@pytest.mark.parametrize("read", READS)
@pytest.mark.parametrize("file", ["data/damping.txt", "config/laws/.hidden.txt"])
def test_a_file_that_is_not_watched_is_refused_by_name(laws, read, file):
    with pytest.raises(InputError, match=f"reads .*{file}, .* Move it to .*config/laws"):
        load(laws, read.format(file))


@pytest.mark.parametrize("read", READS)
def test_a_file_beside_the_law_or_linked_there_is_read(laws, read):
    assert load(laws, read.format("config/laws/own.txt")) == 2
    (laws / "data").symlink_to(laws.parent.parent / "data")
    assert load(laws, read.format("data/damping.txt")) == 2
