"""From the command to Snakemake, and from its rules to the workers."""
