# Build with `envs/run snakemake --cores all`, followed by any of these targets:
#
#   (none)        the paper's figures, the tables, results/index.html, and all else that has been built
#   regimes       one figure, by its name
#   check         fail unless every number matches the paper, or what the study has accepted
#   audit         test what the paper's numbers are said to mean
#   sweeps        the sweeps of the config
#   dives         search the logs in dives/ for steady cycles
#   laws          compare the control laws in config/laws/ with the paper's
#   uncertainty   how sure each diver's results are
#   a file        such as figures/regimes.svg or results/numbers.tex, for a manuscript
#
# A study is a user's own folder, with its own config and a Snakefile that includes this one.
# If Snakemake is new to you, read "What a build does" in docs/tutorial.md, and then the commented
# rule in workflow/rules/figures.smk.
import sys

import snakemake

# What reruns is decided through parts of Snakemake that may differ in any other series.
if not snakemake.__version__.startswith("9.27."):
    print("porpoise needs Snakemake 9.27: pip install 'snakemake==9.27.*'", file=sys.stderr)
    sys.exit(1)


# This loads the config, and defines the names that the rules share. FIGURES has the paper's figures,
# and PLAN the functions that work out a rule's files and parameters from the config.
include: "workflow/rules/common.smk"


# The first page of `snakemake --report`.
report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        expand("figures/{name}.{suffix}", name=FIGURES, suffix=["png", "pdf"]),
        expand("results/{name}.{suffix}", name=["claims", "divers"], suffix=["tsv", "html"]),
        "results/index.html",
        # The outputs of the other targets, once they have been built.
        lambda wildcards: PLAN.optional.built(),


include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/page.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/dives.smk"
include: "workflow/rules/uncertainty.smk"
include: "workflow/rules/laws.smk"
include: "workflow/rules/manuscript.smk"


# A study's rule may take `rules.<name>.output` as its input, and expects no stamps among those.
hide_stamps(rules)
