import porpoise

module base:
    snakefile: porpoise.snakefile()
    config: config

use rule * from base

use rule compute_sensitivity from base with:
    output: protected("results/sensitivity.nc")

rule study:
    default_target: True
    input: "figures/sensitivity.png"
