from snakemake.utils import min_version

min_version("9.14.8")


configfile: "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/glyphs.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/vines.smk"
include: "workflow/rules/flight_plans.smk"
include: "workflow/rules/hourglass.smk"
include: "workflow/rules/validate.smk"
include: "workflow/rules/assemble.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        [RUNS.results_of(name) for name in RUNS.datasets],
