# Each control law in config/laws/ is computed by itself, as is the paper's, and then all are
# gathered. A law's file is no input, as its name may be anything: the recipe has its digest.

LAWS = PLAN.laws


rule laws:
    input:
        "results/laws.tsv",
        expand("figures/laws.{suffix}", suffix=["png", "pdf"]),


rule laws_compute:
    output:
        **stamped(result="results/laws/{law}.nc"),
    log:
        "logs/laws/{law}.log",
    wildcard_constraints:
        law=r"[\w-]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        folder=lambda wildcards: LAWS.folder,
        recipe=PLAN.recipe_param(LAWS.compute, "{law}"),
    message:
        "Running the divers under the law {wildcards.law}"
    script:
        "../../scripts/laws/compute.py"


rule laws_gather:
    input:
        **stamped(laws=LAWS.each("results/laws/{law}.nc")),
    output:
        **stamped(result="results/laws.nc", table="results/laws.tsv"),
    log:
        "logs/laws_gather.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(LAWS.gather),
    message:
        "Gathering the laws in {output.table}"
    script:
        "../../scripts/laws/gather.py"


rule laws_plot:
    input:
        **stamped(result="results/laws.nc"),
    output:
        **stamped(png="figures/laws.png", pdf="figures/laws.pdf"),
    log:
        "logs/laws_plot.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(LAWS.plot),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/laws/plot.py"
