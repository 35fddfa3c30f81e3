AUDIT_OUTPUTS = [
    *expand("figures/{name}.{suffix}", name=AUDITS, suffix=["png", "pdf"]),
    "results/audit.tsv",
]


rule audit:
    input:
        AUDIT_OUTPUTS,


rule audit_table:
    input:
        results=expand("results/{name}.nc", name=AUDITS),
        code=code_of("tables/audit.py"),
    output:
        table="results/audit.tsv",
        page=report(
            "results/audit.html",
            caption="../report/audit.rst",
            category="Audit",
            labels=report_entry("figure", "The findings as numbers", "audit_table"),
        ),
    log:
        "logs/audit_table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        job=job_of("tables/audit.py"),
    message:
        "Listing the audit's findings in {output.table}"
    script:
        "../../scripts/tables/audit.py"
