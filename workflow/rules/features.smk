rule features:
    """Describe each shape of a chunk by a vector, for the classifier and for machine learning."""
    input:
        ancient(LISTING),
        shapes=ancient(SHAPES),
    output:
        features=OUT / "features/{chunk}.parquet",
    params:
        **settings("features", *PREPARATION, "pose_of_features"),
    log:
        OUT / "logs/features/{chunk}.log",
    resources:
        **requests("features"),
    run:
        run_stage("features", input, output, wildcards, threads, log)
