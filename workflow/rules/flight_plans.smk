rule flight_plans:
    """Write the bipartite graphs of the pairs that go through the paper's structure."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
        vines=ancient(vines_of_block),
    output:
        flight_plans=OUT / "flight_plans/{block}.parquet",
    params:
        **settings("flight_plans", "flight_plans"),
    log:
        OUT / "logs/flight_plans/{block}.log",
    # A pair that is too large is refused before any long sweep starts.
    priority: BEFORE_SWEEPS
    resources:
        **requests("flight_plans"),
    run:
        run_stage("flight_plans", input, output, wildcards, threads, log)
