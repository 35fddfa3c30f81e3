rule claims:
    input:
        printed="config/claims.tsv",
        results=expand("results/{name}.nc", name=FIGURES),
        code=code_of("tables/claims.py"),
    output:
        table="results/claims.tsv",
        page=report(
            "results/claims.html",
            caption="../report/claims.rst",
            category="Tables",
            labels=report_entry("table", "The paper's numbers", "claims"),
        ),
    log:
        "logs/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        job=job_of("tables/claims.py", printed=fingerprint([Path("config/claims.tsv")])),
    message:
        "Comparing the results with the paper's numbers"
    script:
        "../../scripts/tables/claims.py"


rule check:
    input:
        "results/claims.tsv",
    log:
        "logs/check.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    message:
        "Checking that every number matches the paper"
    script:
        "../../scripts/tables/check.py"


rule divers:
    input:
        code=code_of("tables/divers.py"),
    output:
        table="results/divers.tsv",
        page=report(
            "results/divers.html",
            caption="../report/divers.rst",
            category="Tables",
            labels=report_entry("table", "The divers at a glance", "divers"),
        ),
    log:
        "logs/divers.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        job=job_of(
            "tables/divers.py",
            inputs={
                "divers": parameters_of(config["divers"], config),
                "constants": config["constants"],
                "spectrum": config["spectrum"],
            },
            labels={name: keys["label"] for name, keys in config["divers"].items()},
        ),
    message:
        "Summing up the divers in {output.table}"
    script:
        "../../scripts/tables/divers.py"
