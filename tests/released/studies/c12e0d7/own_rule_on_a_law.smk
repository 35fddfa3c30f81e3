import porpoise

include: porpoise.snakefile()

rule size:
    input: rules.laws_compute.output[0].format(law="paper")
    output: "size.txt"
    shell: "wc -c < {input} > {output}"

rule study:
    default_target: True
    input: "size.txt"
