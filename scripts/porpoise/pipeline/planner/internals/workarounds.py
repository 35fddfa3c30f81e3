"""Ways round three faults of Snakemake's, which show only on some machines or in some folders."""

import os
import shlex
import sys
from importlib import import_module

from snakemake.persistence import file as locking
from snakemake.scheduling.milp import Scheduler
from snakemake.utils import listfiles

# These paste the path of Python into a shell command. An executor plugin may do so too.
_MODULES_THAT_PASTE_PYTHON = (
    "snakemake.script",
    "snakemake.executors.local",
    "snakemake_interface_executor_plugins.executors.remote",
)


def schedule_without_a_solver() -> None:
    """Let Snakemake fall back on its simpler scheduler if the usual one cannot start.

    The usual one picks the next jobs with a solver from the package PuLP. That solver's build for
    macOS is for x86, and cannot start on an ARM Mac that lacks Rosetta. Snakemake does not catch
    the error. Given None in place of jobs, it uses its greedy scheduler, which is as fast here.
    """
    select_by_solver = Scheduler.select_jobs

    def select_jobs(scheduler: Scheduler, *arguments: object, **options: object) -> object:
        try:
            return select_by_solver(scheduler, *arguments, **options)
        except OSError:
            scheduler._technical_failure = True  # so that it does not try again
            return None

    Scheduler.select_jobs = select_jobs


def find_locks_by_a_relative_path() -> None:
    """Let Snakemake work in a folder that has braces in its path.

    It locks the folder against a second run, and finds such locks by a pattern in which it reads
    braces as wildcards. It then stops with an error, or overlooks the lock of another run. A
    relative path has no braces.
    """
    locking.listfiles = lambda pattern: listfiles(os.path.relpath(pattern))


def quote_python_in_commands() -> None:
    """Let jobs start although the path of Python has a space, or another sign that a shell reads.

    Snakemake and its executors paste `sys.executable` into shell commands as it is. Only those
    modules are shown a quoted path, since a study's own code needs the true one.
    """
    if shlex.quote(sys.executable) == sys.executable:
        return
    plugins = [
        name
        for name, module in list(sys.modules.items())
        if name.startswith("snakemake_executor_plugin_") and hasattr(module, "sys")
    ]
    for name in [*_MODULES_THAT_PASTE_PYTHON, *plugins]:
        vars(import_module(name))["sys"] = _SysWithQuotedPython()


class _SysWithQuotedPython:
    """Stands in for the module `sys`, from which it differs only in `executable`."""

    def __getattr__(self, name: str) -> object:
        if name == "executable":
            return shlex.quote(sys.executable)
        return getattr(sys, name)
