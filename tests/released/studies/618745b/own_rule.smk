import porpoise

include: porpoise.snakefile()

rule first_rows:
    input: "results/divers.tsv"
    output: "first_rows.tsv"
    shell: "head -n 2 {input} > {output}"

rule study:
    default_target: True
    input: "first_rows.tsv", "figures/sensitivity.png"
