rule vines:
    """Find the extremal vertices and the vines of a chunk of shapes."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
    output:
        vines=OUT / "vines/{chunk}.parquet",
        extremal=OUT / "extremal_vertices/{chunk}.parquet",
    params:
        **settings("vines", *PREPARATION),
    log:
        OUT / "logs/vines/{chunk}.log",
    priority: BEFORE_CHECKS
    resources:
        **requests("vines"),
    run:
        run_stage("vines", input, output, wildcards, threads, log)
