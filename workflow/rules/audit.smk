# The target `audit`, which tests what the paper's numbers are said to mean. Its figures, AUDITS,
# get their rules in figures.smk.

AUDIT_OUTPUTS = [
    *expand("figures/{name}.{suffix}", name=AUDITS, suffix=["png", "pdf"]),
    "results/audit.tsv",
    "results/audit.html",
]
PLAN.optional.add(
    [*AUDIT_OUTPUTS, *expand("results/{name}.nc", name=AUDITS)],
    page=ReportPage("results/audit.html", "The audit", target="audit"),
)


rule audit:
    input:
        AUDIT_OUTPUTS,


rule audit_table:
    input:
        results=expand("results/{name}.nc", name=AUDITS),
        figures=expand("figures/{name}.png", name=AUDITS),
    output:
        table="results/audit.tsv",
        page=report(
            "results/audit.html",
            caption="../report/audit.rst",
            category="Audit",
            labels=PLAN.report_label("figure", "The verdicts and findings"),
        ),
    log:
        "logs/audit_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_JOB,
    params:
        recipe=PLAN.recipe_param(RECIPES.audit_table),
    message:
        "Writing the audit's findings to {output.table}, and its verdicts to {output.page}"
    script:
        "../../scripts/report/audit.py"
