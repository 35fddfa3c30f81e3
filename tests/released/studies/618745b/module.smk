import porpoise

module base:
    snakefile: porpoise.snakefile()
    config: config

use rule * from base

rule study:
    default_target: True
    input: "figures/sensitivity.png"
