rule hourglass:
    """Sweep the pairs of a block: from their vines, or from their flight plans."""
    input:
        RUNS.block_inputs,
    output:
        RUNS.path("{kind}/{block}.parquet"),
    log:
        RUNS.path("logs/hourglass/{kind}_{block}.log"),
    resources:
        mem_mb=1000,
        runtime=60,
    run:
        RUNS.start("hourglass", wildcards, threads, log)
