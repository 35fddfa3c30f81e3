# The target `sweeps`. Each sweep of the config is computed in chunks, which can run side by side.
# These are joined, and then drawn and shown on a page.

# A list of files for each sweep.
SWEEP_OUTPUTS = [
    [f"results/sweeps/{name}.nc", f"figures/sweeps/{name}.png", f"figures/sweeps/{name}.pdf"]
    for name in config["sweeps"]
]
for name, files in zip(config["sweeps"], SWEEP_OUTPUTS):
    page = ReportPage(f"results/sweeps/{name}.html", f"The sweep {name}", target="sweeps")
    PLAN.optional.add(files, figure=f"sweeps/{name}", page=page)

# This matches the name of any sweep. With no sweeps it is (?!), which matches nothing. It is set on
# each rule, since a constraint for the whole workflow would bind a study's own rules too.
SWEEP_NAMES = "|".join(map(re.escape, config["sweeps"])) or "(?!)"

# A chunk is a stretch of a sweep's points, and {chunk} is its number.
CHUNK = "results/sweeps/{name}.chunks/{chunk}.bin"
CHUNK_STAMP = str(stamp_path(Path(CHUNK)))


rule sweeps:
    input:
        SWEEP_OUTPUTS,
        expand("results/sweeps/{name}.html", name=config["sweeps"]),


rule sweep_chunk:
    output:
        chunk=temp(CHUNK),
        stamp=temp(CHUNK_STAMP),  # listed so that it is kept, and deleted, with the chunk
    log:
        "logs/sweeps/{name}.{chunk}.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: PLAN.sweep(wildcards.name).threads
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: PLAN.sweep(wildcards.name).minutes,
    params:
        recipe=PLAN.recipe_param(RECIPES.sweep_chunk, "{name}", "{chunk}"),
    message:
        "Computing chunk {wildcards.chunk} of the sweep {wildcards.name}"
    script:
        "../../scripts/compute/sweep_chunk.py"


rule sweep_join:
    input:
        chunks=PLAN.chunks(CHUNK),
        stamps=PLAN.chunks(CHUNK_STAMP),
    output:
        result="results/sweeps/{name}.nc",
    log:
        "logs/sweeps/{name}.join.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,  # minutes
    params:
        recipe=PLAN.recipe_param(RECIPES.sweep_join, "{name}"),
    message:
        "Joining the chunks of {output[0]}"
    script:
        "../../scripts/compute/sweep_join.py"


rule sweep_plot:
    input:
        result="results/sweeps/{name}.nc",
    output:
        png=report(
            "figures/sweeps/{name}.png",
            caption="../report/sweep.rst",
            category="Sweeps",
            labels=PLAN.report_label("sweep", "{name}"),
        ),
        pdf="figures/sweeps/{name}.pdf",
    log:
        "logs/sweeps/{name}.plot.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.plot, "sweeps/{name}"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/plot/sweep.py"


rule sweep_page:
    input:
        result="results/sweeps/{name}.nc",
        png="figures/sweeps/{name}.png",
    output:
        page="results/sweeps/{name}.html",
    log:
        "logs/sweeps/{name}.page.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.sweep_page, "{name}"),
    message:
        "Writing {output[0]}"
    script:
        "../../scripts/report/target.py"
