# Where `hourglass run` enters. Unlike the Snakefile, it loads no config.yaml from the folder.
include: "hourglass.smk"


rule all:
    default_target: True
    input:
        [RUNS.everything(name) for name in RUNS.datasets],
