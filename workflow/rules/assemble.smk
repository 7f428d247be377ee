rule assemble:
    """Write the matrices, the table of pairs and the record of the run."""
    input:
        RUNS.path("ingest/manifest.json"),
        RUNS.path("validate/passed.json"),
        RUNS.stage_tables,
    output:
        [RUNS.path(f"{stem}.npy") for stem in RUNS.MATRICES],
        RUNS.path("names.json"),
        RUNS.path("pairs.parquet"),
        RUNS.path("validation.json"),
        RUNS.path("run.json"),
    log:
        RUNS.path("logs/assemble.log"),
    params:
        depends_on=RUNS.settings,
    resources:
        mem_mb=RUNS.resource("assemble", "mem_mb"),
        runtime=RUNS.resource("assemble", "runtime"),
    run:
        RUNS.start("assemble", wildcards, threads, log)


rule csv:
    """Copy the matrices into CSV files. Only asked for up to the setting csv_limit."""
    input:
        [RUNS.path(f"{stem}.npy") for stem in RUNS.MATRICES],
        RUNS.path("names.json"),
    output:
        [RUNS.path(f"{stem}.csv") for stem in RUNS.MATRICES],
    log:
        RUNS.path("logs/csv.log"),
    resources:
        mem_mb=RUNS.resource("csv", "mem_mb"),
        runtime=RUNS.resource("csv", "runtime"),
    run:
        RUNS.start("csv", wildcards, threads, log)
