rule validate_shapes:
    """Compare the diagrams of a chunk of shapes with gudhi's."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
        vines=vines_of_chunk,
    output:
        checked=OUT / "validate/{chunk}.json",
    params:
        **settings("validate_shapes", "validation.seed"),
    log:
        OUT / "logs/validate_shapes/{chunk}.log",
    priority: BEFORE_FEATURES
    resources:
        **requests("validate_shapes"),
    run:
        run_stage("validate_shapes", input, output, wildcards, threads, log)


rule validate:
    """Compare a sample of the curves with gudhi's. Nothing is assembled unless they agree."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
        tables=all_tables,
        checked=checks_of_shapes,
    output:
        passed=OUT / "validate/{run}.json",
    params:
        **settings("validate", "validation", "flight_plans"),
    log:
        OUT / "logs/validate/{run}.log",
    threads: RUNS.threads("validate")
    priority: BEFORE_FEATURES
    resources:
        **requests("validate"),
    run:
        run_stage("validate", input, output, wildcards, threads, log)
