checkpoint read:
    """Read the shapes. How many there are decides the jobs that follow."""
    input:
        ancient(RUNS.to_read),
    output:
        # With update(), bad input leaves the earlier files in place.
        shapes=update(READ_SHAPES),
        listing=update(LISTING),
        details=update(DETAILS),
    log:
        RUNS.log("read"),
    threads: RUNS.threads("read")
    resources:
        mem_mb=RUNS.resource("read", "mem_mb"),
        runtime=RUNS.resource("read", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.read", input, output, wildcards, threads, log)


rule prepare:
    """Normalise, simplify, pose and measure a chunk of shapes."""
    input:
        # A table's name holds a digest of all that goes into it, so no date is a reason to rerun.
        listing=ancient(LISTING),
        shapes=ancient(READ_SHAPES),
    output:
        prepared=RUNS.path(".hourglass/prepared/{chunk}.parquet"),
    log:
        RUNS.log("prepare", "{chunk}"),
    threads: RUNS.threads("prepare")
    resources:
        mem_mb=RUNS.resource("prepare", "mem_mb"),
        runtime=RUNS.resource("prepare", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.prepare", input, output, wildcards, threads, log)


rule ingest:
    """Join the prepared chunks into the table of shapes."""
    input:
        listing=ancient(LISTING),
        details=ancient(DETAILS),
        as_read=ancient(READ_SHAPES),
        prepared=ancient(RUNS.to_ingest),
    output:
        shapes=update(SHAPES),
        manifest=update(MANIFEST),
    log:
        RUNS.log("ingest"),
    resources:
        mem_mb=RUNS.resource("ingest", "mem_mb"),
        runtime=RUNS.resource("ingest", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.ingest", input, output, wildcards, threads, log)
