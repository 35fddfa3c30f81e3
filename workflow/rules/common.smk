# What all rules share. The logic is in scripts/porpoise/pipeline/planner/.
#
# Snakemake defines the variables `workflow` and `config`. All rule files share one set of names,
# also with the Snakefile of a study that includes them.
import os
import re
import sys
from pathlib import Path

# The folder of the Snakefile, which is two above this file's.
PROJECT = Path(str(workflow.current_basedir)).resolve().parent.parent
if not (PROJECT / "scripts").is_dir():
    print(
        "porpoise cannot be loaded from a URL, as its rules need its Python package. Install that",
        "with `pip install git+<the repository's URL>`. Then write `import porpoise` in your",
        "Snakefile, and `porpoise.snakefile()` in place of the URL.",
        file=sys.stderr,
    )
    sys.exit(1)

# A checkout runs on its own library, even if another copy is installed.
sys.path.insert(0, str(PROJECT / "scripts"))

from porpoise.pipeline.collector import relax_collector

relax_collector()  # before the other imports, which it makes quicker

# FIGURES has the paper's figures by name, and AUDITS those of the audit.
from porpoise.config.figures import AUDITS, COMPUTED, FIGURES
from porpoise.pipeline.planner.environment import as_text
from porpoise.pipeline.planner.internals.rules import hide_stamps
from porpoise.pipeline.planner.optional import ReportPage
from porpoise.pipeline.planner.plan import Plan
from porpoise.pipeline.stamp import stamp_path

# PLAN has the functions that the rules call, and RECIPES a method for each kind of job. Recipes and
# stamps are defined in recipe.py and stamp.py, in scripts/porpoise/pipeline/.
PLAN = Plan(workflow, config, PROJECT)
RECIPES = PLAN.recipes
config = PLAN.config  # validated, and with the files in config/ filled in
ENVIRONMENT = PLAN.conda_file  # used only if Snakemake is asked to run the jobs in conda

# What a job asks of a cluster, in MB and minutes. The paper's figures need a small part of it.
SMALL_JOB = {"mem_mb": 2000, "runtime": 15}


# Snakemake passes this environment variable on to each job. With it, a cluster's node finds the
# config as it was when the job was submitted.
envvars:
    PLAN.snapshot_variable,
