# Three rules for each entry of porpoise.pipeline.figures.FIGURES: compute, plot, and a target.

for name, figure in FIGURES.items():

    rule:
        name:
            f"compute_{name}"
        input:
            code=code_of(f"compute/{name}.py"),
        output:
            f"results/{name}.nc",
        log:
            f"logs/compute_{name}.log",
        conda:
            ENVIRONMENT
        params:
            job=job_of(f"compute/{name}.py", name=name, title=figure.title, inputs=inputs_of(name, config)),
        message:
            f"Computing {{output}}: {figure.title}"
        script:
            "../../scripts/compute/{params.job[name]}.py"

    rule:
        name:
            f"plot_{name}"
        input:
            result=f"results/{name}.nc",
            code=code_of(f"plot/{name}.py"),
        output:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
        log:
            f"logs/plot_{name}.log",
        conda:
            ENVIRONMENT
        params:
            job=job_of(f"plot/{name}.py", name=name, cast=cast_of(name, config)),
        message:
            "Drawing {output}"
        script:
            "../../scripts/plot/{params.job[name]}.py"

    rule:
        name:
            name
        input:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
