# Each sweep is computed in chunks, which are joined and then drawn.

SWEEP_OUTPUTS = [
    [f"results/sweeps/{name}.nc", f"figures/sweeps/{name}.png", f"figures/sweeps/{name}.pdf"]
    for name in config["sweeps"]
]
# On each rule, since a global constraint would bind the rules of a user's study too.
SWEEP_NAMES = "|".join(map(re.escape, config["sweeps"])) or "(?!)"
CHUNK = "results/sweeps/{name}.chunks/{chunk}.bin"


rule sweeps:
    input:
        SWEEP_OUTPUTS,


rule sweep_chunk:
    output:
        chunk=temp(CHUNK),
        chunk_stamp=temp(stamps_of(CHUNK)),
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
        "../../scripts/sweep/chunk.py"


rule sweep_join:
    input:
        **stamped(chunks=PLAN.chunks(CHUNK)),
    output:
        **stamped(result="results/sweeps/{name}.nc"),
    log:
        "logs/sweeps/{name}.join.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        recipe=PLAN.recipe_param(RECIPES.sweep_join, "{name}"),
    message:
        "Joining the chunks of {output[0]}"
    script:
        "../../scripts/sweep/join.py"


rule sweep_plot:
    input:
        **stamped(result="results/sweeps/{name}.nc"),
    output:
        **stamped(
            png=report(
                "figures/sweeps/{name}.png",
                caption="../report/sweep.rst",
                category="Sweeps",
                labels=PLAN.report_label("sweep", "{name}"),
            ),
            pdf="figures/sweeps/{name}.pdf",
        ),
    log:
        "logs/sweeps/{name}.plot.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.sweep_plot, "{name}"),
    message:
        "Drawing {output[0]}"
    script:
        "../../scripts/sweep/plot.py"
