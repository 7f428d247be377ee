rule assemble:
    """Write the matrices and the table of pairs."""
    input:
        passed_validation,
        LISTING,
        blocks=all_blocks,
    output:
        matrices=temp(MATRICES),
        names=temp(STAGED / "names.json"),
        pairs=temp(STAGED / "pairs.parquet"),
    log:
        OUT / "logs/assemble/{run}.log",
    priority: BEFORE_FEATURES
    resources:
        **requests("assemble"),
    run:
        run_stage("assemble", input, output, wildcards, threads, log)


rule neighbours:
    """Write the nearest neighbours, where a search takes the place of the matrices."""
    input:
        passed_validation,
        LISTING,
        MANIFEST,
        blocks=all_blocks,
    output:
        table=temp(STAGED / "neighbours.parquet"),
        sheet=temp(STAGED / "neighbours.csv"),
    params:
        **settings("neighbours", "search"),
    log:
        OUT / "logs/neighbours/{run}.log",
    resources:
        **requests("neighbours"),
    run:
        run_stage("neighbours", input, output, wildcards, threads, log)


rule csv:
    """Copy the matrices into CSV files. Only asked for up to the setting csv_limit."""
    input:
        names=STAGED / "names.json",
        matrices=MATRICES,
    output:
        sheets=temp([STAGED / "distances_integral.csv", STAGED / "distances_max.csv"]),
    log:
        OUT / "logs/csv/{run}.log",
    resources:
        **requests("csv"),
    run:
        run_stage("csv", input, output, wildcards, threads, log)
