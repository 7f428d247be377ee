rule glyphs:
    """Write the default data set as ordinary input files, unless its folder has any."""
    input:
        RUNS.glyphs_guard,
    output:
        folder=update(directory(GLYPHS)),
    log:
        ".snakemake/log/glyphs/hourglass.log",
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        run_stage("glyphs", input, output, wildcards, threads, log)
