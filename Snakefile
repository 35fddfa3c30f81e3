# Build with `envs/run snakemake --cores all`, followed by any of these targets:
#
#   (none)        the paper's figures, the tables, and results/index.html
#   regimes       one figure, by its name
#   check         fail unless every number matches the paper, or what the study has accepted
#   audit         test what the paper's numbers are said to mean
#   sweeps        the sweeps of the config
#   dives         search the logs in dives/ for steady cycles
#   laws          compare the control laws in config/laws/ with the paper's
#   uncertainty   how sure each diver's results are
from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        expand("figures/{name}.{suffix}", name=FIGURES, suffix=["png", "pdf"]),
        expand("results/{name}.{suffix}", name=["claims", "divers"], suffix=["tsv", "html"]),
        "results/index.html",
        lambda wildcards: PLAN.if_built(AUDIT_OUTPUTS, UNCERTAINTY_OUTPUTS, *SWEEP_OUTPUTS),


include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/page.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/dives.smk"
include: "workflow/rules/uncertainty.smk"
include: "workflow/rules/manuscript.smk"


# A study that has no laws may use these rules' names for its own.
if PLAN.laws.paths:

    include: "workflow/rules/laws.smk"


hide_stamps(rules)
