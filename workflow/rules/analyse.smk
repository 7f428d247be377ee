DISTANCES = RUNS.planned(lambda plan: plan.distances())


rule analyse:
    """Test and describe the groups, classify, and find the typical and the odd shapes."""
    input:
        RUNS.passed,
        listing=LISTING,
        manifest=MANIFEST,
        ingested=SHAPES,
        numbers=DISTANCES,
        further=RUNS.planned(lambda plan: [block.path for block in plan.further_pairs]),
    output:
        shapes=temp(RUNS.staged("shapes.csv")),
        table=temp(RUNS.staged("shapes.parquet")),
        groups=temp(RUNS.staged("groups.csv")),
        by_group=temp(RUNS.staged("measures.csv")),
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
        listing=LISTING,
        manifest=MANIFEST,
        passed=RUNS.passed,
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
