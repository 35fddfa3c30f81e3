# Files for a manuscript, which are built only when they are asked for by name.
# With `gives_way`, a rule leaves a file to any rule of a study's that makes it too.

# The figures in each subfolder. A stamp's name starts with a dot, so no wildcard may span a folder.
DRAWN = {
    "": [*FIGURES, *(["laws"] if PLAN.laws.paths else []), "dives", "uncertainty"],
    "audit/": [Path(name).name for name in AUDITS],
    "sweeps/": list(config["sweeps"]),
}


for subfolder, names in DRAWN.items():

    rule:
        name:
            f"porpoise_svg_{subfolder}".rstrip("_/")
        input:
            **stamped(result=f"results/{subfolder}{{name}}.nc"),
        output:
            **stamped(svg=f"figures/{subfolder}{{name}}.svg"),
        log:
            f"logs/svg/{subfolder}{{name}}.log",
        wildcard_constraints:
            name="|".join(map(re.escape, names)) or "(?!)",
        conda:
            ENVIRONMENT
        resources:
            **SMALL_JOB,
        params:
            gives_way=True,
            script=PLAN.script_param(f"{subfolder}{{name}}"),
            recipe=PLAN.recipe_param(PLAN.drawing, f"{subfolder}{{name}}"),
        message:
            "Drawing {output[0]}"
        script:
            "../../scripts/{params.script}"


rule porpoise_numbers:
    input:
        **stamped(results=lambda wildcards: RECIPES.files_with(PLAN.quotable_tables)),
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
        recipe=PLAN.recipe_param(lambda: RECIPES.numbers(PLAN.quotable_tables)),
    message:
        "Writing the numbers for a manuscript to {output.tex}"
    script:
        "../../scripts/tables/numbers_tex.py"
