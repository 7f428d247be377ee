BLOCKS = RUNS.planned(lambda plan: [block.path for block in plan.blocks.values()])
MATRICES = [RUNS.staged(f"distances_{total}.npy") for total in ("integral", "max")]


rule assemble:
    """Write the matrices and the table of pairs."""
    input:
        RUNS.passed,
        listing=LISTING,
        blocks=BLOCKS,
    output:
        matrices=temp(MATRICES),
        names=temp(RUNS.staged("names.json")),
        pairs=temp(RUNS.staged("pairs.parquet")),
    log:
        RUNS.log("assemble", "{run}"),
    resources:
        mem_mb=RUNS.resource("assemble", "mem_mb"),
        runtime=RUNS.resource("assemble", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.assemble", input, output, wildcards, threads, log)


rule neighbours:
    """Write the nearest neighbours, where a search takes the place of the matrices."""
    input:
        RUNS.passed,
        listing=LISTING,
        manifest=MANIFEST,
        blocks=BLOCKS,
    output:
        table=temp(RUNS.staged("neighbours.parquet")),
        sheet=temp(RUNS.staged("neighbours.csv")),
    log:
        RUNS.log("neighbours", "{run}"),
    resources:
        mem_mb=RUNS.resource("neighbours", "mem_mb"),
        runtime=RUNS.resource("neighbours", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.neighbours", input, output, wildcards, threads, log)


rule csv:
    """Copy the matrices into CSV files. Only asked for up to the setting csv_limit."""
    input:
        names=RUNS.staged("names.json"),
        matrices=MATRICES,
    output:
        sheets=temp([RUNS.staged(name) for name in names.CSV_FILES]),
    log:
        RUNS.log("csv", "{run}"),
    resources:
        mem_mb=RUNS.resource("csv", "mem_mb"),
        runtime=RUNS.resource("csv", "runtime"),
    run:
        RUNS.start("hourglass.pipeline.stages.csv", input, output, wildcards, threads, log)
