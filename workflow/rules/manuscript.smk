# Files for a manuscript: any figure as SVG, and results/numbers.tex. They are first built when
# they are asked for by name.

# The names of the figures in each subfolder of figures/.
DRAWN = {
    "": [*FIGURES, "dives", "laws", "uncertainty"],
    "audit/": [Path(name).name for name in AUDITS],
    "sweeps/": list(config["sweeps"]),
}

PLAN.optional.add(["results/numbers.tex"])
for subfolder, names in DRAWN.items():
    for name in names:
        PLAN.optional.add([f"figures/{subfolder}{name}.svg"], figure=subfolder + name)


# Each subfolder has its own rule, since the wildcard cannot include the folder: a stamp's name puts
# a dot between the two, as in figures/audit/.order.svg.stamp.
for subfolder, names in DRAWN.items():

    rule:
        name:
            f"plot_svg_{subfolder}".rstrip("_/")  # plot_svg, plot_svg_audit, plot_svg_sweeps
        input:
            result=f"results/{subfolder}{{name}}.nc",
        output:
            svg=f"figures/{subfolder}{{name}}.svg",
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
            # The script that draws the figure's PNG draws its SVG too.
            script=PLAN.script_param(f"{subfolder}{{name}}"),
            recipe=PLAN.recipe_param(RECIPES.plot, f"{subfolder}{{name}}"),
        message:
            "Drawing {output[0]}"
        script:
            "../../scripts/{params.script}"


rule numbers_tex:
    input:
        results=lambda wildcards: RECIPES.files_with(RECIPES.quoted_tables()),
        sources=PLAN.claimed.paths,
    output:
        tex="results/numbers.tex",
    log:
        "logs/numbers.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.numbers),
    message:
        "Writing the numbers for a manuscript to {output.tex}"
    script:
        "../../scripts/report/numbers_tex.py"
