# For Snakemake's Slurm executor plugin: pip install ".[slurm]"
# Each rule works out its own memory and time from the size of its block, and doubles both on a retry.
executor: slurm
jobs: 100
cores: 4 # the most that one job may ask for
retries: 2
latency-wait: 60
rerun-incomplete: true
# Copy this folder to name your site's account or partition:
# default-resources:
#   slurm_account: my-project
#   slurm_partition: short
