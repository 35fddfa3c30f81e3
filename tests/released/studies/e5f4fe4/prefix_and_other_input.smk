import porpoise

module base:
    snakefile: porpoise.snakefile()
    config: config

use rule * from base

module slow:
    snakefile: porpoise.snakefile()
    config: {"divers": {"D1": {"delay": 3}}}
    prefix: "slow"

use rule * from slow as slow_*

use rule compute_sensitivity from slow as slow_compute_sensitivity with:
    output: protected("slow/results/sensitivity.nc")

use rule plot_sensitivity from base with:
    input: result="mine.nc"

rule mine:
    input: "slow/results/sensitivity.nc"
    output: "mine.nc"
    shell: "cp {input} {output}"

rule study:
    default_target: True
    input: "figures/sensitivity.png", "slow/figures/sensitivity.png"
