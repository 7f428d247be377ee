DISTANCES = RUNS.planned(lambda plan: plan.distances())


rule analyse:
    """Test and describe the groups, classify, and find the typical and the odd shapes."""
    input:
        PASSED,
        manifest=MANIFEST,
        ingested=SHAPES,
        numbers=DISTANCES,
    output:
        shapes=temp(RUNS.staged("shapes.csv")),
        groups=temp(RUNS.staged("groups.csv")),
        analysis=temp(RUNS.staged("analysis.json")),
    log:
        RUNS.log("analyse", "{run}"),
    resources:
        mem_mb=RUNS.resource("analyse", "mem_mb"),
        runtime=RUNS.resource("analyse", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.analyse", input, output, wildcards, threads, log)


rule record:
    """Write down what the run was, and its verdict."""
    input:
        manifest=MANIFEST,
        passed=PASSED,
        blocks=BLOCKS,
        analysis=RUNS.staged("analysis.json"),
    output:
        record=temp(RUNS.staged(names.RECORD)),
        verdict=temp(RUNS.staged(names.VERDICT)),
    log:
        RUNS.log("record", "{run}"),
    resources:
        mem_mb=RUNS.resource("record", "mem_mb"),
        runtime=RUNS.resource("record", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.record", input, output, wildcards, threads, log)
