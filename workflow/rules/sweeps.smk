# Each sweep is computed in chunks, which are joined and then drawn.

SWEEP_OUTPUTS = [
    [f"results/sweeps/{name}.nc", f"figures/sweeps/{name}.png", f"figures/sweeps/{name}.pdf"]
    for name in config["sweeps"]
]
# On each rule, since a global constraint would bind the rules of a user's study too.
SWEEP_NAMES = "|".join(map(re.escape, config["sweeps"])) or "(?!)"


rule sweeps:
    input:
        SWEEP_OUTPUTS,


rule sweep_chunk:
    input:
        code=code_of("sweep/chunk.py"),
    output:
        temp("results/sweeps/{name}.chunks/{chunk}.bin"),
    log:
        "logs/sweeps/{name}.{chunk}.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
        chunk=r"\d+",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: plan_of(wildcards.name).threads
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: plan_of(wildcards.name).minutes,
    params:
        job=chunk_job,
    message:
        "Computing chunk {wildcards.chunk} of the sweep {wildcards.name}"
    script:
        "../../scripts/sweep/chunk.py"


rule sweep_join:
    input:
        chunks=chunks_of,
        code=code_of("sweep/join.py"),
    output:
        "results/sweeps/{name}.nc",
    log:
        "logs/sweeps/{name}.join.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        job=join_job,
    message:
        "Joining the chunks of {output}"
    script:
        "../../scripts/sweep/join.py"


rule sweep_plot:
    input:
        result="results/sweeps/{name}.nc",
        code=code_of("sweep/plot.py"),
    output:
        report(
            "figures/sweeps/{name}.png",
            caption="../report/sweep.rst",
            category="Sweeps",
            labels=report_entry("sweep", "{name}", "sweep_plot"),
        ),
        "figures/sweeps/{name}.pdf",
    log:
        "logs/sweeps/{name}.plot.log",
    wildcard_constraints:
        name=SWEEP_NAMES,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        job=lambda wildcards: as_text("sweep/plot.py", cast=plan_of(wildcards.name).cast),
    message:
        "Drawing {output}"
    script:
        "../../scripts/sweep/plot.py"
