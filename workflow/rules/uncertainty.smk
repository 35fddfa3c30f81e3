# The target `uncertainty`: how sure each diver's results are.

UNCERTAINTY_OUTPUTS = [
    "results/uncertainty.tsv",
    "figures/uncertainty.png",
    "figures/uncertainty.pdf",
]
PLAN.optional.add([*UNCERTAINTY_OUTPUTS, "results/uncertainty.nc"], figure="uncertainty")


rule uncertainty:
    input:
        UNCERTAINTY_OUTPUTS,


rule compute_uncertainty:
    output:
        **stamped(result="results/uncertainty.nc", table="results/uncertainty.tsv"),
    log:
        "logs/compute_uncertainty.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=120,  # minutes
    params:
        recipe=PLAN.recipe_param(RECIPES.compute, "uncertainty"),
    message:
        "Computing {output[0]}: how sure each diver's results are"
    script:
        "../../scripts/compute/uncertainty.py"
