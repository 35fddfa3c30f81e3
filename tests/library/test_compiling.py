"""The kernel as Numba compiles it, in processes that share a cache which starts empty."""

import os
import platform
import re
import subprocess
import sys

import pytest
from llvmlite.binding import get_host_cpu_features

from project import ROOT

pytestmark = pytest.mark.slow

# Several threads make the first call at once.
PROBE = """
import hashlib, numpy, porpoise
from porpoise.kernel.motion import integrate as kernel
diver, starts = porpoise.load_divers("config")["D4"], numpy.linspace(-3, 3, 4000)
runs = porpoise.simulate_ensemble(diver, 150, initial_error=starts, threads=4)
print(hashlib.sha256(runs.final_error).hexdigest())
print(kernel.inspect_asm(kernel.signatures[0]) if kernel.stats.cache_misses else "cached")
"""
OTHER_CPU = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}


@pytest.fixture(scope="module")
def together(tmp_path_factory):
    """Run a process for each of these CPUs at the same time; give each one's result and code."""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}

    def run(*cpus):
        options = {"cwd": ROOT, "stdout": subprocess.PIPE, "text": True}
        jobs = [
            subprocess.Popen([sys.executable, "-c", PROBE], env=env | cpu, **options)
            for cpu in cpus
        ]
        return [job.communicate()[0].strip().split("\n", 1) for job in jobs]

    return run


@pytest.fixture(scope="module")
def first(together):
    *native, other = together({}, {}, OTHER_CPU)
    return *sorted(native, key=lambda said: len(said[1])), other


def test_only_one_of_two_processes_compiles(first):
    assert first[0][1] == "cached"
    assert "integrate" in first[1][1]


def test_another_cpu_gets_its_own_code_from_the_same_cache_and_the_same_bits(first, together):
    (result, _), (_, native_code), (other_result, other_code) = first
    assert other_code not in ("cached", native_code)
    assert other_result == result
    assert together({}, OTHER_CPU) == [[result, "cached"]] * 2


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
def test_all_four_stages_divide_in_vectors(first):
    assert len(re.findall(r"\bv?divpd\b", first[1][1])) >= 4


@pytest.mark.skipif(not get_host_cpu_features().get("avx512vl"), reason="runs AVX-512")
def test_on_intel_the_kernel_takes_512_bit_vectors_and_a_users_code_is_left_alone(first, tmp_path):
    own = "import numba; f = numba.njit(lambda x: x / (x + 1)); f(numpy.ones(9))"
    probe = PROBE + own + "; print('USER', f.inspect_asm(f.signatures[0]))"
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_CPU_NAME": "icelake-server"}
    said = subprocess.check_output([sys.executable, "-c", probe], cwd=ROOT, env=env, text=True)
    ours, users = said.split("USER")
    assert ours.startswith(first[0][0])
    assert len(re.findall(r"divpd.*zmm", ours)) >= 4
    assert {*re.findall(r"divpd.*([yz]mm)", users)} == {"ymm"}


SMALL_KERNEL = """
from porpoise.kernel.compiling import compiled_once

@compiled_once
def double(x):
    return 2 * x

print(double(21), "compiled" if double.stats.cache_misses else "cached")
"""


def run_kernel(folder, source=SMALL_KERNEL, **env):
    (folder / "kernel.py").write_text(source)
    command = [sys.executable, "kernel.py"]
    env = os.environ | {"NUMBA_CACHE_DIR": ""} | env
    return subprocess.check_output(command, cwd=folder, env=env, text=True).strip()


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    run_kernel(tmp_path)
    for pattern, damage in [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:1000]),
        ("*.nbc", lambda data: data[:300] + bytes(200) + data[500:]),  # which still unpickles
    ]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run_kernel(tmp_path) == "42 compiled"
    assert run_kernel(tmp_path) == "42 cached"


def test_with_no_folder_to_write_to_a_kernel_runs_uncached(tmp_path):
    (blocked := tmp_path / "__pycache__").touch()  # which stops root too, as permissions do not
    home = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    assert run_kernel(tmp_path, **home) == "42 compiled"
    assert not list(tmp_path.rglob("*.nbi"))


def test_an_edit_to_a_callee_in_another_file_is_compiled(tmp_path):
    callee = "from porpoise.kernel.compiling import inlined\nfactor = inlined(lambda: {})"
    kernel = "from callee import factor\n" + SMALL_KERNEL.replace("2 * x", "factor() * x")
    for factor, said in (2, "42 compiled"), (10, "210 compiled"):
        (tmp_path / "callee.py").write_text(callee.format(factor))
        assert run_kernel(tmp_path, kernel) == said
