rule flight_plans:
    """Write the bipartite graphs of the pairs that go through the paper's structure."""
    input:
        ancient(RUNS.path("ingest/shapes.parquet")),
        RUNS.vines_of_block,
    output:
        RUNS.path("flight_plans/{block}.parquet"),
    log:
        RUNS.path("logs/flight_plans/{block}.log"),
    # A pair that is too large is refused before any long sweep starts.
    priority: 1
    resources:
        mem_mb=RUNS.resource("flight_plans", "mem_mb"),
        runtime=RUNS.resource("flight_plans", "runtime"),
    run:
        RUNS.start("flight_plans", wildcards, threads, log)
