rule hourglass:
    """Sweep the pairs of a block."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
        tables=ancient(vines_or_flight_plans),
    output:
        pairs=OUT / "{kind,blocks|cross_checks|further_pairs}/{block}.parquet",
    params:
        **settings("hourglass", "metric", "engine", "extended", "circles", "pair_poses", "search"),
    log:
        OUT / "logs/hourglass/{kind}-{block}.log",
    threads: RUNS.threads("hourglass")
    priority: BEFORE_CHECKS
    resources:
        **requests("hourglass"),
    run:
        run_stage("hourglass", input, output, wildcards, threads, log)
