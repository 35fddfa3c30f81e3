"""The kernel as Numba compiles it, in processes that start with an empty cache."""

import os
import platform
import re
import subprocess
import sys

import pytest

from project import ROOT

PROBE = """
import porpoise
from porpoise.motion import integrate as kernel
porpoise.simulate(porpoise.load_divers("config")["D1"], 1)

print(kernel.inspect_asm(kernel.signatures[0]) if kernel.stats.cache_misses else "cached")
"""


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    """The output of two processes that need the kernel at the same time."""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}
    options = {"cwd": ROOT, "env": env, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([sys.executable, "-c", PROBE], **options) for _ in range(2)]
    return sorted((process.communicate()[0] for process in both), key=len)


def test_only_one_of_two_processes_compiles(said):
    assert said[0] == "cached\n"
    assert "integrate" in said[1]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
def test_all_four_stages_divide_in_vectors(said):
    assert len(re.findall(r"\bv?divpd\b", said[1])) >= 4
