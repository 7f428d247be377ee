rule validate:
    """Compare diagrams and curves with gudhi's. Nothing is assembled unless they agree."""
    input:
        RUNS.path("ingest/shapes.parquet"),
        RUNS.stage_tables,
    output:
        RUNS.path("validate/passed.json"),
    log:
        RUNS.path("logs/validate.log"),
    params:
        depends_on=RUNS.validate_depends_on,
    resources:
        mem_mb=2000,
        runtime=60,
    run:
        RUNS.start("validate", wildcards, threads, log)
