checkpoint ingest:
    """Read the shapes. How many there are decides the jobs that follow."""
    input:
        ancient(RUNS.to_ingest),
    output:
        # With update(), bad input leaves the earlier table in place.
        shapes=update(SHAPES),
        manifest=update(MANIFEST),
    log:
        RUNS.log("ingest"),
    threads: RUNS.threads("ingest")
    resources:
        mem_mb=RUNS.resource("ingest", "mem_mb"),
        runtime=RUNS.resource("ingest", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.ingest", input, output, wildcards, threads, log)
