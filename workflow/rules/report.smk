rule report:
    """Write one page that shows the findings, the shapes and their distances."""
    input:
        LISTING,
        MANIFEST,
        shapes=SHAPES,
        passed=passed_validation,
        record=STAGED / "run.json",
        analysis=STAGED / "analysis.json",
        distances=matrix_or_blocks,
    output:
        page=temp(STAGED / "report.html"),
    params:
        **settings("report", "centre", "scale", "normalize", "metric", "search"),
    log:
        OUT / "logs/report/{run}.log",
    resources:
        **requests("report"),
    run:
        run_stage("report", input, output, wildcards, threads, log)


rule figures:
    """Draw the figures for a paper."""
    input:
        LISTING,
        MANIFEST,
        shapes=SHAPES,
        analysis=STAGED / "analysis.json",
        distances=matrix_or_blocks,
    output:
        folder=temp(directory(STAGED / "figures")),
    params:
        **settings("figures", "figures", "scale", "metric"),
    log:
        OUT / "logs/figures/{run}.log",
    resources:
        **requests("figures"),
    run:
        run_stage("figures", input, output, wildcards, threads, log)
