import porpoise

include: porpoise.snakefile()

rule laws:
    input: rules.compute_sensitivity.output
    output: "results/laws.tsv"
    shell: "wc -c < {input} > {output}"

rule study:
    default_target: True
    input: "results/laws.tsv"
