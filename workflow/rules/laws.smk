# The target `laws`. Each control law in config/laws/ is computed by itself, as is the paper's. Then
# all are gathered in a table, a figure and a page.

LAWS = PLAN.laws
LAW_OUTPUTS = ["results/laws.tsv", "figures/laws.png", "figures/laws.pdf"]
PLAN.optional.add(
    [*LAW_OUTPUTS, "results/laws.nc"],
    figure="laws",
    page=ReportPage("results/laws.html", "The control laws", target="laws"),
)


rule laws:
    input:
        LAW_OUTPUTS,
        "results/laws.html",


# The law's file is not an `input`, since its name may have characters that Snakemake would misread.
# The recipe has its name and a hash of its content, so an edited law is computed again.
rule laws_compute:
    output:
        result="results/laws/{law}.nc",
    log:
        "logs/laws/{law}.log",
    wildcard_constraints:
        law=r"[\w-]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=120,  # minutes
    params:
        # As a function, since Snakemake would read braces in a plain path as wildcards.
        folder=lambda wildcards: LAWS.folder,
        recipe=PLAN.recipe_param(LAWS.compute, "{law}"),
    message:
        "Running the divers under the law {wildcards.law}"
    script:
        "../../scripts/compute/law.py"


rule laws_gather:
    input:
        laws=PLAN.for_each("results/laws/{}.nc", lambda: LAWS.files),
    output:
        result="results/laws.nc",
        table="results/laws.tsv",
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
        "../../scripts/compute/laws.py"


rule laws_plot:
    input:
        result="results/laws.nc",
    output:
        png="figures/laws.png",
        pdf="figures/laws.pdf",
    log:
        "logs/laws_plot.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.plot, "laws"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/plot/laws.py"


rule laws_page:
    input:
        result="results/laws.nc",
        png="figures/laws.png",
        table="results/laws.tsv",
    output:
        page="results/laws.html",
    log:
        "logs/laws_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.target_page, "laws", "The control laws"),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/target.py"
