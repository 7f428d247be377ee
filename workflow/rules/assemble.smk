rule assemble:
    """Write the matrices, the table of pairs and the record of the run."""
    input:
        RUNS.path("ingest/manifest.json"),
        RUNS.path("validate/passed.json"),
        RUNS.stage_tables,
    output:
        [RUNS.path(name) for name in RUNS.MATRICES],
        RUNS.path("pairs.parquet"),
        RUNS.path("validation.json"),
        RUNS.path("run.json"),
    log:
        RUNS.path("logs/assemble.log"),
    params:
        depends_on=RUNS.settings,
    resources:
        mem_mb=2000,
        runtime=60,
    run:
        RUNS.start("assemble", wildcards, threads, log)
