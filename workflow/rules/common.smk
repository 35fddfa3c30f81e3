import atexit
import json
import os
import re
import shlex
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

PROJECT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parent.parent
SCRIPTS = PROJECT / "scripts"
ENVIRONMENT = str(PROJECT / "envs" / "conda" / "environment.yaml")

# A checkout runs on its own library, even if another copy is installed.
sys.path.insert(0, str(SCRIPTS))
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(SCRIPTS), os.getenv("PYTHONPATH")])))
# Snakemake pastes this path into each job's command line, so a space in it must be quoted.
sys.executable = shlex.quote(sys.executable)

from porpoise.pipeline.collector import relax_collector

relax_collector()

from porpoise.config.load import build_divers, load_config
from porpoise.config.workload import threads_for
from porpoise.errors import InputError
from porpoise.pipeline.figures import AUDITS, FIGURES, cast_of, inputs_of, parameters_of
from porpoise.pipeline.printed import read_claims
from porpoise.pipeline.sources import fingerprint, sources_of
from porpoise.pipeline.sweep_plan import SweepPlan
from porpoise.pipeline.tally import tally

# What a job asks of a cluster, in MB and minutes. The paper's figures need a small part of it.
SMALL_JOB = {"mem_mb": 2000, "runtime": 15}


@contextmanager
def refusing():
    """End with the message of an InputError, which Snakemake would bury in a traceback."""
    try:
        yield
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(1)


@refusing()
def checked_config():
    """config/, under --configfile and --config. Snakemake's own reading of YAML is not used."""
    given = workflow.config_settings
    read_claims(Path("config/claims.tsv"))
    return load_config(Path("config"), given.configfiles, dict(given.config))


def code_of(script):
    """The files that a script runs on. Paths are relative, so that the project can be moved."""
    return [os.path.relpath(path) for path in sources_of(SCRIPTS / script)]


@cache
def digest_of(script):
    return fingerprint(sources_of(SCRIPTS / script))


def as_text(script, **values):
    """All that a script is given, as one JSON text, so that Snakemake sees any change in it.

    "<" is escaped because the report pastes parameters into a <script> element as they are.
    """
    return json.dumps(values | {"code": digest_of(script)}).replace("<", r"\u003c")


def job_of(script, **values):
    """That text in a function, which hides the braces in users' text from wildcard expansion."""
    text = as_text(script, **values)
    return lambda wildcards: text


@cache
@refusing()
def plan_of(name):
    return SweepPlan(name, config)


def chunks_of(wildcards):
    count = len(plan_of(wildcards.name).chunks)
    return [f"results/sweeps/{wildcards.name}.chunks/{index}.bin" for index in range(count)]


def chunk_job(wildcards):
    plan = plan_of(wildcards.name)
    chunk = plan.chunks[int(wildcards.chunk)]
    return as_text("sweep/chunk.py", inputs=plan.inputs, start=chunk.start, stop=chunk.stop)


def join_job(wildcards):
    """The chunks are gone after the join, so it must see a change in their code itself."""
    plan, solver = plan_of(wildcards.name), digest_of("sweep/chunk.py")
    return as_text("sweep/join.py", inputs=plan.inputs, units=plan.units, solver=solver)


def report_entry(column, text, rule_name):
    """An entry's label. --report builds nothing, so it may meet outputs of an earlier config."""

    def labels(wildcards):
        waiting = [job for job in workflow.dag.needrun_jobs() if job.rule.name == rule_name]
        stale = any(list(job.wildcards) == list(wildcards) for job in waiting)
        label = text.format(**wildcards)
        return {column: f"{label} (out of date: run the workflow)" if stale else label}

    return labels


def if_built(*groups):
    """The groups of optional outputs that exist, for commands such as --report that build nothing."""
    built = [path for group in groups if all(map(os.path.exists, group)) for path in group]
    return [] if workflow.execution_settings else built


@atexit.register
def print_tally():
    """Close with the match count. An onsuccess handler would be skipped when nothing reran."""
    ran = workflow.dag is not None and workflow.execution_settings and not workflow.dryrun
    if ran and not any(workflow.dag.needrun_jobs()):
        if any(job.rule.name == "claims" for job in workflow.dag.jobs):
            print(tally(Path("results/claims.tsv")))
