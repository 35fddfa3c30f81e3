import atexit
import json
import os
import shlex
import sys
from pathlib import Path

PROJECT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parent.parent
SCRIPTS = PROJECT / "scripts"
ENVIRONMENT = str(PROJECT / "envs" / "conda" / "environment.yaml")

# A checkout runs on its own library, even if another copy is installed.
sys.path.insert(0, str(SCRIPTS))
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(SCRIPTS), os.getenv("PYTHONPATH")])))
# Snakemake pastes this path into each job's command line, so a space in it must be quoted.
sys.executable = shlex.quote(sys.executable)

from porpoise.config.load import build_divers, load_config
from porpoise.config.workload import threads_for
from porpoise.errors import InputError
from porpoise.pipeline.figures import AUDITS, FIGURES, cast_of, inputs_of, parameters_of
from porpoise.pipeline.printed import read_claims
from porpoise.pipeline.sources import fingerprint, sources_of
from porpoise.pipeline.tally import tally


def checked_config():
    """config/, under --configfile and --config. Snakemake's own reading of YAML is not used."""
    given = workflow.config_settings
    try:
        read_claims(Path("config/claims.tsv"))
        return load_config(Path("config"), given.configfiles, dict(given.config))
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(1)


def code_of(script):
    """The files that a script runs on. Paths are relative, so that the project can be moved."""
    return [os.path.relpath(path) for path in sources_of(SCRIPTS / script)]


def job_of(script, **values):
    """All that a script is given, as one JSON text, so that Snakemake sees any change in it.

    Users' text must stay text. The function hides its braces from wildcard expansion, and "<" is
    escaped because the report pastes parameters into a <script> element as they are.
    """
    job = json.dumps(values | {"code": fingerprint(sources_of(SCRIPTS / script))})
    return lambda wildcards: job.replace("<", r"\u003c")


def report_entry(column, text, rule_name):
    """An entry's label. --report builds nothing, so it may meet outputs of an earlier config."""

    def labels(wildcards):
        stale = any(job.rule.name == rule_name for job in workflow.dag.needrun_jobs())
        return {column: f"{text} (out of date: run the workflow)" if stale else text}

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
