configfile: "config.yaml"


include: "workflow/hourglass.smk"


rule all:
    default_target: True
    input:
        [RUNS.everything(name) for name in RUNS.datasets],
