rule flight_plans:
    """Write the bipartite graphs of the pairs that go through the paper's structure."""
    input:
        listing=ancient(LISTING),
        shapes=ancient(SHAPES),
        vines=ancient(RUNS.of_block(lambda block: block.vines)),
    output:
        flight_plans=RUNS.path("flight_plans/{block}.parquet"),
    log:
        RUNS.log("flight_plans", "{block}"),
    # A pair that is too large is refused before any long sweep starts.
    priority: 1
    resources:
        mem_mb=RUNS.resource("flight_plans", "mem_mb"),
        runtime=RUNS.resource("flight_plans", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.flight_plans", input, output, wildcards, threads, log)
