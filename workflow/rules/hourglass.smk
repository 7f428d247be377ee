rule hourglass:
    """Sweep the pairs of a block: from their vines, or from their flight plans."""
    input:
        listing=ancient(LISTING),
        shapes=ancient(SHAPES),
        tables=ancient(RUNS.of_block(lambda block: block.inputs)),
    output:
        pairs=RUNS.path("{kind,blocks|cross_checks|further_pairs}/{block}.parquet"),
    log:
        RUNS.log("hourglass", "{kind}-{block}"),
    threads: RUNS.threads("hourglass")
    resources:
        mem_mb=RUNS.resource("hourglass", "mem_mb"),
        runtime=RUNS.resource("hourglass", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.hourglass", input, output, wildcards, threads, log)
