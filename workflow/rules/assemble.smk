# Both of the first two rules write the record of the run, so each data set may have only one.
if RUNS.names_where(searching=False):

    rule assemble:
        """Write the matrices, the table of pairs and the record of the run."""
        input:
            RUNS.paths(files.MANIFEST, files.PASSED),
            RUNS.stage_tables,
        output:
            RUNS.paths(*files.ASSEMBLED, *files.RECORDS),
        wildcard_constraints:
            dataset=RUNS.names_where(searching=False),
        log:
            RUNS.path("logs/assemble.log"),
        params:
            depends_on=RUNS.settings,
        resources:
            mem_mb=RUNS.resource("assemble", "mem_mb"),
            runtime=RUNS.resource("assemble", "runtime"),
        run:
            RUNS.start("assemble", wildcards, threads, log)


if RUNS.names_where(searching=True):

    rule neighbours:
        """Write the nearest neighbours and the record of the run."""
        input:
            RUNS.paths(files.MANIFEST, files.PASSED),
            RUNS.stage_tables,
        output:
            RUNS.paths(*files.NEIGHBOURS, *files.RECORDS),
        wildcard_constraints:
            dataset=RUNS.names_where(searching=True),
        log:
            RUNS.path("logs/neighbours.log"),
        params:
            depends_on=RUNS.settings,
        resources:
            mem_mb=RUNS.resource("neighbours", "mem_mb"),
            runtime=RUNS.resource("neighbours", "runtime"),
        run:
            RUNS.start("neighbours", wildcards, threads, log)


rule csv:
    """Copy the matrices into CSV files. Only asked for up to the setting csv_limit."""
    input:
        RUNS.paths(*files.ASSEMBLED),
    output:
        RUNS.paths(*files.CSV),
    log:
        RUNS.path("logs/csv.log"),
    resources:
        mem_mb=RUNS.resource("csv", "mem_mb"),
        runtime=RUNS.resource("csv", "runtime"),
    run:
        RUNS.start("csv", wildcards, threads, log)
