import porpoise

module base:
    snakefile: porpoise.snakefile()
    config: config

use rule * from base

use rule compute_sensitivity from base with:
    output: result=protected("results/sensitivity.nc"), result_stamp="results/.sensitivity.nc.stamp"

rule study:
    default_target: True
    input: "figures/sensitivity.png"
