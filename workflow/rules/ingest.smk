checkpoint read:
    """Read the shapes. How many there are decides the jobs that follow."""
    input:
        ancient(RUNS.default_data),
    output:
        # With update(), bad input leaves the earlier files in place.
        shapes=update(READ_SHAPES),
        listing=update(LISTING),
        details=update(DETAILS),
    params:
        **settings("read", "input", "reference", *setting_names("reading")),
        # It also draws templates and exemplars, and simplifies a few shapes on trial.
        **settings("read", "centre", "scale", "normalize", "simplify", "extended", "circles"),
        **settings("read", "metric", "align", "exemplars"),
    log:
        OUT / "logs/read/hourglass.log",
    threads: RUNS.threads("read")
    resources:
        **requests("read"),
    run:
        run_stage("read", input, output, wildcards, threads, log)


rule prepare:
    """Normalise, simplify, pose and measure a chunk of shapes."""
    input:
        # A table's name holds a digest of all that goes into it, so no date is a reason to rerun.
        ancient(LISTING),
        shapes=ancient(READ_SHAPES),
    output:
        prepared=OUT / ".hourglass/prepared/{chunk}.parquet",
    params:
        **settings("prepare", *PREPARATION, "simplified_for"),
    log:
        OUT / "logs/prepare/{chunk}.log",
    threads: RUNS.threads("prepare")
    resources:
        **requests("prepare"),
    run:
        run_stage("prepare", input, output, wildcards, threads, log)


rule ingest:
    """Join the prepared chunks into the table of shapes."""
    input:
        ancient(LISTING),
        details=ancient(DETAILS),
        as_read=ancient(READ_SHAPES),
        prepared=ancient(RUNS.prepared_chunks),
    output:
        shapes=update(SHAPES),
        manifest=update(MANIFEST),
    params:
        **settings("ingest", *PREPARATION, "simplified_for", "align"),
    log:
        OUT / "logs/ingest/hourglass.log",
    resources:
        **requests("ingest"),
    run:
        run_stage("ingest", input, output, wildcards, threads, log)
