rule report:
    """Write one page that shows the shapes, their distances and the validation."""
    input:
        manifest=MANIFEST,
        shapes=SHAPES,
        passed=PASSED,
        record=RUNS.staged(names.RECORD),
        numbers=RUNS.planned(lambda plan: plan.distances()),
    output:
        page=temp(RUNS.staged(names.REPORT)),
    log:
        RUNS.log("report", "{run}"),
    resources:
        mem_mb=RUNS.resource("report", "mem_mb"),
        runtime=RUNS.resource("report", "runtime"),
    run:
        RUNS.start("hourglass.report.run_page", input, output, wildcards, threads, log)
