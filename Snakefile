# envs/run snakemake --cores all          every figure and table
# envs/run snakemake --cores all regimes  one figure
# envs/run snakemake --cores all check    fail unless every number matches the paper
from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


config = checked_config()


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        expand("figures/{name}.{suffix}", name=FIGURES, suffix=["png", "pdf"]),
        expand("results/{name}.{suffix}", name=["claims", "divers"], suffix=["tsv", "html"]),


include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"
