# The target `uncertainty`: how sure each diver's results are.

UNCERTAINTY_OUTPUTS = [
    "results/uncertainty.tsv",
    "figures/uncertainty.png",
    "figures/uncertainty.pdf",
]
PLAN.optional.add(
    [*UNCERTAINTY_OUTPUTS, "results/uncertainty.nc"],
    figure="uncertainty",
    page=ReportPage("results/uncertainty.html", "The uncertainty", target="uncertainty"),
)


rule uncertainty:
    input:
        UNCERTAINTY_OUTPUTS,
        "results/uncertainty.html",


rule compute_uncertainty:
    output:
        result="results/uncertainty.nc",
        table="results/uncertainty.tsv",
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


rule uncertainty_page:
    input:
        result="results/uncertainty.nc",
        png="figures/uncertainty.png",
        table="results/uncertainty.tsv",
    output:
        page="results/uncertainty.html",
    log:
        "logs/uncertainty_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.target_page, "uncertainty", "The uncertainty"),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/target.py"
