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
    threads: 4
    resources:
        mem_mb=RUNS.resource("validate", "mem_mb"),
        runtime=RUNS.resource("validate", "runtime"),
    run:
        RUNS.start("validate", wildcards, threads, log)
