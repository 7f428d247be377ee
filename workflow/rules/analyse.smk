rule analyse:
    """Test and describe the groups, classify, and find the typical and the odd shapes."""
    input:
        passed_validation,
        LISTING,
        MANIFEST,
        ingested=SHAPES,
        distances=matrix_or_blocks,
        features=all_features,
    output:
        shapes=temp(STAGED / "shapes.csv"),
        table=temp(STAGED / "shapes.parquet"),
        groups=temp(STAGED / "groups.csv"),
        by_group=temp(STAGED / "measures.csv"),
        modes=temp(STAGED / "modes.csv"),
        # It is no result, so it stays here, for the later stages to be run by hand.
        analysis=STAGED / "analysis.json",
    params:
        **settings("analyse", "groups", "align", "extended", "scale", "metric"),
    log:
        OUT / "logs/analyse/{run}.log",
    threads: 2
    resources:
        **requests("analyse"),
    run:
        run_stage("analyse", input, output, wildcards, threads, log)


rule record:
    """Write down what the run was, its verdict, and what it takes to repeat it."""
    input:
        LISTING,
        MANIFEST,
        passed=passed_validation,
        blocks=all_blocks,
        analysis=STAGED / "analysis.json",
    output:
        record=temp(STAGED / "run.json"),
        verdict=temp(STAGED / "validation.json"),
        config_file=temp(STAGED / "settings.yaml"),
        requirements=temp(STAGED / "requirements.txt"),
    params:
        **settings("record", "name", *setting_names("settings")),
    log:
        OUT / "logs/record/{run}.log",
    resources:
        **requests("record"),
    run:
        run_stage("record", input, output, wildcards, threads, log)
