rule report:
    """Write one page that shows the findings, the shapes and their distances."""
    input:
        listing=LISTING,
        manifest=MANIFEST,
        shapes=SHAPES,
        passed=RUNS.passed,
        record=RUNS.staged(names.RECORD),
        analysis=RUNS.staged("analysis.json"),
        numbers=DISTANCES,
    output:
        page=temp(RUNS.staged(names.REPORT)),
    log:
        RUNS.log("report", "{run}"),
    resources:
        mem_mb=RUNS.resource("report", "mem_mb"),
        runtime=RUNS.resource("report", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.report", input, output, wildcards, threads, log)


rule figures:
    """Draw the figures for a paper."""
    input:
        listing=LISTING,
        manifest=MANIFEST,
        shapes=SHAPES,
        analysis=RUNS.staged("analysis.json"),
        numbers=DISTANCES,
    output:
        folder=temp(directory(RUNS.staged(names.FIGURES))),
    log:
        RUNS.log("figures", "{run}"),
    resources:
        mem_mb=RUNS.resource("figures", "mem_mb"),
        runtime=RUNS.resource("figures", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.figures", input, output, wildcards, threads, log)
