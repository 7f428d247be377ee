checkpoint glyphs:
    """Write the default data set as ordinary input files."""
    output:
        directory(RUNS.GLYPHS),
    log:
        ".snakemake/log/glyphs.log",
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        RUNS.write_glyphs(log)
