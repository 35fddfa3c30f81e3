# The front page, results/index.html. It links the pages of the optional targets, but reads none.


rule index_page:
    input:
        claims="results/claims.tsv",
        divers="results/divers.tsv",
        explorer="results/explorer.nc",
        results=expand("results/{name}.nc", name=FIGURES),
        figures=expand("figures/{name}.png", name=FIGURES),
        # These tell whether a study has had a figure drawn from a file of its own.
        stamps=[str(stamp_path(Path(f"figures/{name}.png"))) for name in FIGURES],
    output:
        page="results/index.html",
    log:
        "logs/index_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(PLAN.index_page),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/index.py"
