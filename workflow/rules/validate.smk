rule validate:
    """Compare diagrams and curves with gudhi's. Nothing is assembled unless they agree."""
    input:
        manifest=MANIFEST,
        shapes=SHAPES,
        vines=RUNS.planned(lambda plan: [chunk.vines for chunk in plan.chunks.values()]),
        blocks=RUNS.planned(lambda plan: [block.path for block in plan.sweeps.values()]),
        others=RUNS.planned(lambda plan: plan.other_tables()),
    output:
        passed=PASSED,
    log:
        RUNS.log("validate", "{run}"),
    threads: 4
    resources:
        mem_mb=RUNS.resource("validate", "mem_mb"),
        runtime=RUNS.resource("validate", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.validate", input, output, wildcards, threads, log)
