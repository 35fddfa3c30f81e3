# Edit config/, then run: snakemake --cores all
import porpoise


include: porpoise.snakefile()


rule study:
    default_target: True
    input:
        rules.all.input,
