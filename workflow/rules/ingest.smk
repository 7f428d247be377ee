checkpoint ingest:
    """Read the shapes. How many there are decides the jobs that follow."""
    input:
        RUNS.generated_input,
    output:
        shapes=RUNS.path("ingest/shapes.parquet"),
        manifest=RUNS.path("ingest/manifest.json"),
    log:
        RUNS.path("logs/ingest.log"),
    params:
        depends_on=RUNS.ingest_depends_on,
    threads: RUNS.threads("ingest")
    resources:
        mem_mb=RUNS.resource("ingest", "mem_mb"),
        runtime=RUNS.resource("ingest", "runtime"),
    run:
        RUNS.start("ingest", wildcards, threads, log)
