# What all rules share. The logic is in scripts/porpoise/workflow/.
import os
import re
import sys
from pathlib import Path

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

relax_collector()

from porpoise.paper.figures import AUDITS, FIGURES
from porpoise.workflow.declaring import stamped, stamps_of
from porpoise.workflow.environment import as_text
from porpoise.workflow.internals import hide_stamps
from porpoise.workflow.plan import Plan

# Each rule has a `recipe` parameter: its slice of the config, and digests of its code. Its outputs
# are stamped with that, and it reruns when their stamps differ from the present. `stamped`
# adds the stamps to a rule's inputs or outputs.
PLAN = Plan(workflow, config, PROJECT)
RECIPES = PLAN.recipes
config = PLAN.config  # checked, and with config/ beneath it
ENVIRONMENT = PLAN.conda_file

# What a job asks of a cluster, in MB and minutes. The paper's figures need a small part of it.
SMALL_JOB = {"mem_mb": 2000, "runtime": 15}


# With this a cluster's node finds the config that was submitted.
envvars:
    PLAN.snapshot_variable,
