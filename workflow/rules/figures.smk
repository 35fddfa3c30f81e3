# A compute rule and a plot rule for each figure in porpoise.paper.figures.

for number, (name, figure) in [*enumerate(FIGURES.items(), 1), *enumerate(AUDITS.items(), 1)]:
    stem = "_".join(Path(name).parts)

    rule:
        name:
            f"compute_{stem}"
        output:
            **stamped(result=f"results/{name}.nc"),
        log:
            f"logs/compute_{stem}.log",
        priority: 2  # then the plots, so that the short tables fill the last gaps
        conda:
            ENVIRONMENT
        threads: PLAN.threads(name)
        resources:
            **SMALL_JOB,
        params:
            name=name,
            recipe=PLAN.recipe_param(RECIPES.compute, name),
        message:
            f"Computing {{output[0]}}: {figure.title}"
        script:
            "../../scripts/compute/{params.name}.py"

    rule:
        name:
            f"plot_{stem}"
        input:
            **stamped(result=f"results/{name}.nc"),
        output:
            **stamped(
                png=report(
                    f"figures/{name}.png",
                    caption="../report/figure.rst",
                    category="Figures" if name in FIGURES else "Audit",
                    labels=PLAN.report_label("figure", f"{number}. {figure.title}"),
                ),
                pdf=f"figures/{name}.pdf",
            ),
        log:
            f"logs/plot_{stem}.log",
        priority: 1
        conda:
            ENVIRONMENT
        resources:
            **SMALL_JOB,
        params:
            name=name,
            caption=as_text(os.path.relpath(PROJECT / f"workflow/report/{name}.rst")),
            recipe=PLAN.recipe_param(RECIPES.plot, name),
        message:
            "Drawing {output[0]}"
        script:
            "../../scripts/plot/{params.name}.py"


for name in FIGURES:

    rule:
        name:
            name
        input:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
