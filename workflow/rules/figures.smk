# The rules of each figure that is listed in scripts/porpoise/config/figures.py. For `regimes`:
#
#   compute_regimes   runs scripts/compute/regimes.py, which writes results/regimes.nc
#   plot_regimes      runs scripts/plot/regimes.py, which draws that in figures/regimes.png and .pdf
#   regimes           is the target that asks for both pictures
#
# The first two are typical of all our rules, and their lines mean this:
#
#   input, output   The job's files. Each output also gets a stamp, which records how it was made.
#   log             The file for the job's messages.
#   priority        Of the jobs that are ready, those with the highest start first.
#   conda           The environment, if Snakemake is asked to use conda.
#   threads         The most cores that the job can use.
#   resources       The memory and time that it asks of a cluster.
#   params          Values for the script. `recipe` has its part of the config and hashes of its
#                   code, and the job runs again when that changes. `PLAN.recipe_param(f, x)`
#                   stands for `f(x)`, which is worked out only if the job is needed.
#   message         What Snakemake prints as the job starts.
#   script          The Python file that is run. It finds all the above in the object `snakemake`.
#
# Other rules also have these:
#
#   localrule              Keeps a short job on this machine when the others go to a cluster.
#   wildcard_constraints   A regular expression for each wildcard, such as {name}, which Snakemake
#                          fills in from the file that is asked for.
#
# Snakemake fills in braces such as {output[0]} itself. In an f-string they are therefore doubled.

# The explorer's runs lie behind the front page's sliders.
for name in [*FIGURES, *AUDITS, "explorer"]:
    stem = "_".join(Path(name).parts)  # a rule's name may have no slash

    rule:
        name:
            f"compute_{stem}"
        output:
            result=f"results/{name}.nc",
        log:
            f"logs/compute_{stem}.log",
        priority: 2  # these take longest; the plots come next, and the claims fill the last gap
        conda:
            ENVIRONMENT
        threads: PLAN.threads(name)
        resources:
            **SMALL_JOB,
        params:
            name=name,
            recipe=PLAN.recipe_param(RECIPES.compute, name),
        message:
            f"Computing {{output[0]}}: {COMPUTED[name].title}"
        script:
            "../../scripts/compute/{params.name}.py"


# Each figure, with its category in Snakemake's report.
CATEGORIES = {**dict.fromkeys(FIGURES, "Figures"), **dict.fromkeys(AUDITS, "Audit")}
CATEGORIES["uncertainty"] = "Uncertainty"
for name, category in CATEGORIES.items():
    stem = "_".join(Path(name).parts)
    figure = COMPUTED[name]
    # The report sorts these as text. The paper's figures have its numbers.
    label = f"{figure.number:02}. {figure.title}" if figure.number else figure.title

    rule:
        name:
            f"plot_{stem}"
        input:
            result=f"results/{name}.nc",
        output:
            # `report` also puts a file into the page that `snakemake --report` writes.
            png=report(
                f"figures/{name}.png",
                caption="../report/figure.rst",
                category=category,
                labels=PLAN.report_label("figure", label),
            ),
            pdf=f"figures/{name}.pdf",
        log:
            f"logs/plot_{stem}.log",
        priority: 1
        conda:
            ENVIRONMENT
        resources:
            **SMALL_JOB,
        params:
            name=name,
            # The figure's own caption, which ../report/figure.rst includes. `as_text` keeps
            # Snakemake from reading braces in its path as something to fill in.
            caption=as_text(os.path.relpath(PROJECT / f"workflow/report/{name}.rst")),
            recipe=PLAN.recipe_param(RECIPES.plot, name),
        message:
            "Drawing {output[0]}"
        script:
            "../../scripts/plot/{params.name}.py"


# The targets. Those of the audit are built together, by the target `audit`.
for name in FIGURES:

    rule:
        name:
            name
        input:
            f"figures/{name}.png",
            f"figures/{name}.pdf",
