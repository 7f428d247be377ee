rule hourglass:
    """Sweep every pair of a block."""
    input:
        RUNS.block_inputs,
    output:
        RUNS.path("blocks/{block}.parquet"),
    log:
        RUNS.path("logs/hourglass/{block}.log"),
    resources:
        mem_mb=1000,
        runtime=60,
    run:
        RUNS.start("hourglass", wildcards, threads, log)
