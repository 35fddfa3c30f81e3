"""Real Snakemake runs on 2 cores, in a copy of the project."""

import os
import re
import shutil
import subprocess
import sys

import yaml

from benchmarks.timing import at_most, medians, seconds, timed, verdict
from porpoise.config.load import load_config
from project import ROOT, Project
from scripts_in_process import compute

IMPORTS = [sys.executable, "-c", "import numba, netCDF4, matplotlib.pyplot"]
PYTEST = [sys.executable, "-m", "pytest"]
# In a small process of its own, since a child inherits the peak of its parent.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def import_baseline():
    return timed(lambda: subprocess.run(IMPORTS, check=True))


def from_empty(project, *targets):
    for folder in ("results", "figures", ".snakemake"):
        shutil.rmtree(project.path / folder, ignore_errors=True)
    return timed(lambda: project.run(*targets))


def peak_megabytes(project, *targets):
    """That of the largest process of a run."""
    command = [sys.executable, "-c", PEAK, *project.command(*targets)]
    peak = int(subprocess.check_output(command, cwd=project.path))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def memory_under(limit, what, project, *targets):
    megabytes = peak_megabytes(project, *targets, "--forceall")
    return verdict(what, f"{megabytes:.0f} MB", f"under {limit} MB", megabytes < limit)


def rebuild(folder, repeats):
    project = Project.copy(ROOT, folder)

    def cold():
        for cached in list(folder.rglob("*.nb[ic]")):
            cached.unlink()
        return from_empty(project)

    def logged(pattern):
        logs = (log.read_text() for log in folder.glob(f"logs/{pattern}.log"))
        return sum(float(re.search(r"done in (\S+) s", log)[1]) for log in logs)

    cold_time, warm, imports, idle, computing, drawing = medians(
        repeats,
        cold,
        lambda: from_empty(project),
        import_baseline,
        lambda: timed(project.run),
        lambda: logged("compute_*"),
        lambda: logged("plot_*"),
    )
    yield at_most(22, "default target, beside the import baseline", warm, imports)
    yield at_most(1.6, "with Numba's cache cold, beside warm", cold_time, warm)
    yield (
        f"Snakemake alone takes {seconds(idle)}. Of the two cores' {seconds(2 * (warm - idle))} "
        f"after that, drawing is {seconds(drawing)} and computing {seconds(computing)}"
    )
    yield project.run("check").splitlines()[-1]


def fresh_clone(folder, _):
    """Timed once, with empty caches of packages. The network has its part in this."""
    subprocess.run(["git", "clone", "--quiet", ROOT, folder / "clone"], check=True)
    empty = {name: str(folder / name) for name in ("PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR")}

    def run(*command):
        options = {"cwd": folder / "clone", "env": os.environ | empty, "capture_output": True}
        return timed(lambda: subprocess.run(["envs/run", *command], **options, check=True))

    installing, building = run("porpoise", "--version"), run("snakemake", "--cores", "all")
    (imports,) = medians(5, import_baseline)
    yield at_most(45, "fresh clone to nine figures", installing + building, imports)
    yield f"installing takes {seconds(installing)}, and the first build {seconds(building)}"


def tests(_, repeats):
    """Timed once."""
    time = timed(lambda: subprocess.run(PYTEST, cwd=ROOT, capture_output=True, check=True))
    yield at_most(170, "the quick tests, in baselines", time, *medians(5, import_baseline))


def envelope(folder, repeats):
    project = Project.copy(ROOT, folder)
    config = load_config(ROOT / "config")
    config["divers"] = {"D1": config["divers"]["D1"]}
    config["roles"] = dict.fromkeys(config["roles"], "D1")

    def on_grid(points):
        for axis in "errors", "velocities":
            config["envelope"][axis]["points"] = points
        return timed(lambda: compute("envelope", config))

    on_grid(2)
    small, large = medians(repeats, lambda: on_grid(317), lambda: on_grid(1001))
    yield at_most(11, "1001 x 1001, beside 317 x 317, on one core", large, small)
    (folder / "config/divers.yaml").write_text(yaml.dump({"divers": config.pop("divers")}))
    (folder / "config/config.yaml").write_text(yaml.dump(config))
    yield memory_under(400, "its largest process, drawing included", project, "envelope")


def audit(folder, repeats):
    project = Project.copy(ROOT, folder)
    project.run("results/regimes.nc")
    time, imports = medians(repeats, lambda: from_empty(project, "audit"), import_baseline)
    yield f"the audit takes {seconds(time)}, {time / imports:.3g} times the import baseline"


def uncertainty(folder, repeats):
    project = Project.copy(ROOT, folder)

    def of(draws):
        settings = f"uncertainty={{draws: {draws}}}"
        return lambda: from_empty(project, "uncertainty", "--config", settings)

    of(2)()
    default, doubled, imports = medians(repeats, of(1024), of(2048), import_baseline)
    yield at_most(30, "1,024 draws, beside the import baseline", default, imports)
    yield at_most(2, "2,048 draws, beside 1,024", doubled, default)


def sweep(folder, repeats):
    project = Project.copy(ROOT, folder)

    def target(rows):
        """The first example, with this many thousand points of 150 s each."""
        axes = f"{{proportional_gain: {{points: {rows}}}, target_depth: {{points: 1000}}}}"
        settings = f"sweeps={{gain_and_depth: {{horizon: 150, axes: {axes}}}}}"
        return "figures/sweeps/gain_and_depth.png", "--config", settings

    def of(rows):
        return lambda: from_empty(project, *target(rows))

    of(2)()
    least, one, four, imports = medians(repeats, of(2), of(1000), of(4000), import_baseline)
    yield at_most(30, "a million points, beside the import baseline", one, imports)
    yield at_most(4, "four million, beside one million", four, one)
    yield f"2,000 points take {seconds(least)}, nearly all of it fixed cost"
    yield memory_under(500, "largest process, a million points", project, *target(1000))
    yield memory_under(500, "largest process, four million", project, *target(4000))
