rule vines:
    """Find the extremal vertices and the vines of a chunk of shapes."""
    input:
        # A chunk's name holds a digest of its shapes, so a newer table alone is no reason to rerun.
        ancient(RUNS.path("ingest/shapes.parquet")),
    output:
        vines=RUNS.path("vines/{chunk}.parquet"),
        extremal=RUNS.path("extremal_vertices/{chunk}.parquet"),
    log:
        RUNS.path("logs/vines/{chunk}.log"),
    resources:
        mem_mb=RUNS.resource("vines", "mem_mb"),
        runtime=RUNS.resource("vines", "runtime"),
    run:
        RUNS.start("vines", wildcards, threads, log)
