# Three rules for each entry of porpoise.pipeline.figures.FIGURES: compute, plot, and a target.

for number, (name, figure) in enumerate(FIGURES.items(), start=1):

    rule:
        name:
            f"compute_{name}"
        input:
            code=code_of(f"compute/{name}.py"),
        output:
            f"results/{name}.nc",
        log:
            f"logs/compute_{name}.log",
        priority: 2  # then the plots, so that the short tables fill the last gaps
        conda:
            ENVIRONMENT
        threads: threads_for(name, config, build_divers(config))
        params:
            name=name,
            job=job_of(f"compute/{name}.py", title=figure.title, inputs=inputs_of(name, config)),
        message:
            f"Computing {{output}}: {figure.title}"
        script:
            "../../scripts/compute/{params.name}.py"

    rule:
        name:
            f"plot_{name}"
        input:
            result=f"results/{name}.nc",
            code=code_of(f"plot/{name}.py"),
        output:
            report(
                f"figures/{name}.png",
                caption="../report/figure.rst",
                category="Figures",
                labels=report_entry("figure", f"{number}. {figure.title}", f"plot_{name}"),
            ),
            f"figures/{name}.pdf",
        log:
            f"logs/plot_{name}.log",
        priority: 1
        conda:
            ENVIRONMENT
        params:
            name=name,
            caption=os.path.relpath(PROJECT / f"workflow/report/{name}.rst"),
            job=job_of(f"plot/{name}.py", cast=cast_of(name, config)),
        message:
            "Drawing {output}"
        script:
            "../../scripts/plot/{params.name}.py"

    rule:
        name:
            name
        input:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
