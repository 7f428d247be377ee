rule hourglass:
    """Sweep the pairs of a block: from their vines, or from their flight plans."""
    input:
        ancient(RUNS.path("ingest/shapes.parquet")),
        RUNS.block_inputs,
    output:
        RUNS.path("{kind}/{block}.parquet"),
    log:
        RUNS.path("logs/hourglass/{kind}_{block}.log"),
    threads: RUNS.threads("hourglass")
    resources:
        mem_mb=RUNS.resource("hourglass", "mem_mb"),
        runtime=RUNS.resource("hourglass", "runtime"),
    run:
        RUNS.start("hourglass", wildcards, threads, log)
