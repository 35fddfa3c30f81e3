# A compute rule and a plot rule for each figure in porpoise.pipeline.figures.

DIVERS = build_divers(config)

for number, (name, figure) in [*enumerate(FIGURES.items(), 1), *enumerate(AUDITS.items(), 1)]:
    stem = "_".join(Path(name).parts)

    rule:
        name:
            f"compute_{stem}"
        input:
            code=code_of(f"compute/{name}.py"),
        output:
            f"results/{name}.nc",
        log:
            f"logs/compute_{stem}.log",
        priority: 2  # then the plots, so that the short tables fill the last gaps
        conda:
            ENVIRONMENT
        threads: threads_for(name, config, DIVERS)
        resources:
            **SMALL_JOB,
        params:
            name=name,
            job=job_of(f"compute/{name}.py", title=figure.title, inputs=inputs_of(name, config)),
        message:
            f"Computing {{output}}: {figure.title}"
        script:
            "../../scripts/compute/{params.name}.py"

    rule:
        name:
            f"plot_{stem}"
        input:
            result=f"results/{name}.nc",
            code=code_of(f"plot/{name}.py"),
        output:
            report(
                f"figures/{name}.png",
                caption="../report/figure.rst",
                category="Figures" if name in FIGURES else "Audit",
                labels=report_entry("figure", f"{number}. {figure.title}", f"plot_{stem}"),
            ),
            f"figures/{name}.pdf",
        log:
            f"logs/plot_{stem}.log",
        priority: 1
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            **SMALL_JOB,
        params:
            name=name,
            caption=os.path.relpath(PROJECT / f"workflow/report/{name}.rst"),
            job=job_of(f"plot/{name}.py", cast=cast_of(name, config)),
        message:
            "Drawing {output}"
        script:
            "../../scripts/plot/{params.name}.py"


for name in FIGURES:

    rule:
        name:
            name
        input:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
