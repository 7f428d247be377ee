rule validate_shapes:
    """Compare the diagrams of a chunk of shapes with gudhi's."""
    input:
        listing=ancient(LISTING),
        shapes=ancient(SHAPES),
        vines=RUNS.of_chunk(lambda chunk: chunk.vines),
    output:
        checked=RUNS.path("validate/{chunk}.json"),
    log:
        RUNS.log("validate_shapes", "{chunk}"),
    resources:
        mem_mb=RUNS.resource("validate_shapes", "mem_mb"),
        runtime=RUNS.resource("validate_shapes", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.validate_shapes", input, output, wildcards, threads, log)


rule validate:
    """Compare a sample of the curves with gudhi's. Nothing is assembled unless they agree."""
    input:
        listing=ancient(LISTING),
        shapes=ancient(SHAPES),
        vines=RUNS.planned(lambda plan: [chunk.vines for chunk in plan.chunks.values()]),
        blocks=RUNS.planned(lambda plan: [block.path for block in plan.sweeps.values()]),
        others=RUNS.planned(lambda plan: plan.other_tables()),
        checked=RUNS.planned(lambda plan: [chunk.checked for chunk in plan.chunks.values()]),
    output:
        passed=RUNS.path("validate/{run}.json"),
    log:
        RUNS.log("validate", "{run}"),
    threads: 4
    resources:
        mem_mb=RUNS.resource("validate", "mem_mb"),
        runtime=RUNS.resource("validate", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.validate", input, output, wildcards, threads, log)
