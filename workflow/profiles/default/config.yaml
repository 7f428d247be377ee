# Every rule starts its stage in a process of its own, so a second Snakemake per job is waste.
force-use-threads: true
rerun-incomplete: true
