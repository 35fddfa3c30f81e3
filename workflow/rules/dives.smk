# The target `dives`. Each dive log in dives/ is read and drawn by itself, and then all are gathered
# in two tables, a figure and a page.

DIVE_LOGS = PLAN.dive_logs
# What {log} may be: the plain characters of the file's name, and a hash that makes it unique.
DIVE_LOG_NAMES = r"\w+-[0-9a-f]{10}"
# In MB and minutes, and enough for a logbook of thousands of dives.
DIVE_LOG_JOB = {"mem_mb": 4000, "runtime": 120}
DIVE_OUTPUTS = [
    *expand("results/{name}", name=["dives.tsv", "holds.tsv", "dives.html"]),
    *expand("figures/dives.{suffix}", suffix=["png", "pdf"]),
]
PLAN.optional.add(
    [*DIVE_OUTPUTS, "results/dives.nc"],
    figure="dives",
    page=ReportPage("results/dives.html", "The dive logs", target="dives"),
)


rule dives:
    input:
        DIVE_OUTPUTS,


# The dive log is not an `input`, since its name may have characters that Snakemake would misread.
# The recipe has its name and a hash of its content, so a changed log is read again.
rule dives_read:
    output:
        result="results/dives/{log}.nc",
    log:
        "logs/dives/{log}.log",
    wildcard_constraints:
        log=DIVE_LOG_NAMES,
    conda:
        ENVIRONMENT
    resources:
        **DIVE_LOG_JOB,
    params:
        # As a function, since Snakemake would read braces in a plain path as wildcards.
        folder=lambda wildcards: DIVE_LOGS.folder,
        recipe=PLAN.recipe_param(DIVE_LOGS.read, "{log}"),
    message:
        "Reading the dive log {wildcards.log}"
    script:
        "../../scripts/compute/dive_log.py"


# The output is a folder, since the number of pictures is known only once the log has been read.
rule dives_draw:
    input:
        result="results/dives/{log}.nc",
    output:
        folder=directory("figures/dives/{log}"),
    log:
        "logs/dives/{log}.draw.log",
    wildcard_constraints:
        log=DIVE_LOG_NAMES,
    conda:
        ENVIRONMENT
    resources:
        **DIVE_LOG_JOB,
    params:
        recipe=PLAN.recipe_param(DIVE_LOGS.draw, "{log}"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/plot/dive_log.py"


rule dives_gather:
    input:
        logs=PLAN.for_each("results/dives/{}.nc", lambda: DIVE_LOGS.files),
    output:
        result="results/dives.nc",
        dives="results/dives.tsv",
        holds="results/holds.tsv",
    log:
        "logs/dives_gather.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(DIVE_LOGS.gather),
    message:
        "Gathering the dives in {output.dives} and {output.holds}"
    script:
        "../../scripts/compute/dives.py"


rule dives_plot:
    input:
        result="results/dives.nc",
    output:
        png="figures/dives.png",
        pdf="figures/dives.pdf",
    log:
        "logs/dives_plot.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.plot, "dives"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/plot/dives.py"


rule dives_page:
    input:
        result="results/dives.nc",
        summary="figures/dives.png",
        figures=PLAN.for_each("figures/dives/{}", lambda: DIVE_LOGS.files),
    output:
        page="results/dives.html",
    log:
        "logs/dives_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.dives_page),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/dives.py"
