rule vines:
    """Find the extremal vertices and the vines of a chunk of shapes."""
    input:
        listing=ancient(LISTING),
        shapes=ancient(SHAPES),
    output:
        vines=RUNS.path("vines/{chunk}.parquet"),
        extremal=RUNS.path("extremal_vertices/{chunk}.parquet"),
    log:
        RUNS.log("vines", "{chunk}"),
    resources:
        mem_mb=RUNS.resource("vines", "mem_mb"),
        runtime=RUNS.resource("vines", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.vines", input, output, wildcards, threads, log)
