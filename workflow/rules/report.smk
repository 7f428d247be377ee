rule report:
    """Write one page that shows the shapes, their distances and the validation."""
    input:
        RUNS.paths(files.SHAPES, files.PASSED),
        RUNS.assembled,
    output:
        RUNS.path("report.html"),
    log:
        RUNS.path("logs/report.log"),
    resources:
        mem_mb=RUNS.resource("report", "mem_mb"),
        runtime=RUNS.resource("report", "runtime"),
    run:
        RUNS.start("report", wildcards, threads, log)
