# Files for a manuscript: any figure as SVG, and results/numbers.tex. They are first built when
# they are asked for by name. figures.smk explains the lines that all rules have.
#
# A study may have rules of its own for these, which must keep working. So the names here start with
# `porpoise_`, and with the parameter `gives_way` a rule leaves a file to any rule of a study's that
# makes it too.

# The names of the figures in each subfolder of figures/.
DRAWN = {
    "": [*FIGURES, "dives", "uncertainty"],
    "audit/": [Path(name).name for name in AUDITS],
    "sweeps/": list(config["sweeps"]),
}
if PLAN.laws.paths:
    DRAWN[""].append("laws")

PLAN.optional.add(["results/numbers.tex"])
for subfolder, names in DRAWN.items():
    for name in names:
        PLAN.optional.add([f"figures/{subfolder}{name}.svg"], figure=subfolder + name)


# {name} is a wildcard, which Snakemake fills in from the file that is asked for. Each subfolder has
# its own rule, since the wildcard cannot include the folder: a stamp's name puts a dot between the
# two, as in figures/audit/.order.svg.stamp.
for subfolder, names in DRAWN.items():

    rule:
        name:
            f"porpoise_svg_{subfolder}".rstrip("_/")  # porpoise_svg, porpoise_svg_audit, ...
        input:
            **stamped(result=f"results/{subfolder}{{name}}.nc"),
        output:
            **stamped(svg=f"figures/{subfolder}{{name}}.svg"),
        log:
            f"logs/svg/{subfolder}{{name}}.log",
        wildcard_constraints:
            # Any of the names. With none it is (?!), a regular expression that matches nothing.
            name="|".join(map(re.escape, names)) or "(?!)",
        conda:
            ENVIRONMENT
        resources:
            **SMALL_JOB,
        params:
            gives_way=True,
            # The script that draws the figure's PNG draws its SVG too.
            script=PLAN.script_param(f"{subfolder}{{name}}"),
            recipe=PLAN.recipe_param(PLAN.drawing, f"{subfolder}{{name}}"),
        message:
            "Drawing {output[0]}"
        script:
            "../../scripts/{params.script}"


# The input and the recipe are functions, so that Snakemake works them out only if this rule is
# needed. `localrule` keeps a short job on this machine when the others go to a cluster.
rule porpoise_numbers:
    input:
        **stamped(results=lambda wildcards: RECIPES.files_with(RECIPES.quoted_tables())),
    output:
        **stamped(tex="results/numbers.tex"),
    log:
        "logs/numbers.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        gives_way=True,
        recipe=PLAN.recipe_param(RECIPES.numbers),
    message:
        "Writing the numbers for a manuscript to {output.tex}"
    script:
        "../../scripts/tables/numbers_tex.py"
