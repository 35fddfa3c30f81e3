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


rule plot_uncertainty:
    input:
        **stamped(result="results/uncertainty.nc"),
    output:
        **stamped(
            png=report(
                "figures/uncertainty.png",
                caption="../report/figure.rst",
                category="Uncertainty",
                labels=PLAN.report_label("figure", "Uncertainty of the results"),
            ),
            pdf="figures/uncertainty.pdf",
        ),
    log:
        "logs/plot_uncertainty.log",
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        name="uncertainty",
        # The figure's own caption, which ../report/figure.rst includes.
        caption=as_text(os.path.relpath(PROJECT / "workflow/report/uncertainty.rst")),
        recipe=PLAN.recipe_param(RECIPES.plot, "uncertainty"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/plot/uncertainty.py"
