# The front page, results/index.html.


# The explorer is the page's section "Try it". Its sliders only pick among runs that are made here.
rule compute_explorer:
    output:
        **stamped(result="results/explorer.nc"),
    log:
        "logs/compute_explorer.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.compute, "explorer"),
    message:
        "Computing {output[0]}: the runs behind the page's sliders"
    script:
        "../../scripts/compute/explorer.py"


rule index_page:
    input:
        **stamped(
            claims="results/claims.tsv",
            divers="results/divers.tsv",
            explorer="results/explorer.nc",
            results=expand("results/{name}.nc", name=FIGURES),
            figures=expand("figures/{name}.png", name=FIGURES),
        ),
    output:
        **stamped(page="results/index.html"),
    log:
        "logs/index_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.index_page),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/index.py"
