# The tables, and the target `check`.


# Compare the results with the claims. This succeeds whether or not they match.
rule claims:
    input:
        results=RECIPES.claimed_files(),
        sources=PLAN.claimed.paths,
    output:
        table="results/claims.tsv",
        page=report(
            "results/claims.html",
            caption="../report/claims.rst",
            category="Tables",
            labels=PLAN.report_label("table", "The paper's numbers"),
        ),
    log:
        "logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.claims),
    message:
        "Comparing the results with config/claims.tsv"
    script:
        "../../scripts/report/claims.py"


# Fail unless every claim matches. With no output to be up to date, this runs whenever it is asked
# for. It has the results as inputs too, to say what they hold that no claim covers.
rule check:
    input:
        table="results/claims.tsv",
        results=RECIPES.claimed_files(),
        sources=PLAN.claimed.paths,
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.check),
    message:
        "Checking that every number matches"
    script:
        "../../scripts/report/check.py"


# Each diver's regime, onset and margins. These are computed from the config, so there is no input.
rule divers:
    output:
        table="results/divers.tsv",
        page=report(
            "results/divers.html",
            caption="../report/divers.rst",
            category="Tables",
            labels=PLAN.report_label("table", "The divers at a glance"),
        ),
    log:
        "logs/divers.log",
    priority: 2  # it makes runs, and so takes as long as a figure's computation
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.divers),
    message:
        "Summing up the divers in {output.table}"
    script:
        "../../scripts/report/divers.py"
