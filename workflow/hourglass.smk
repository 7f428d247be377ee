from snakemake.utils import min_version

min_version("9.14.8")


include: "rules/common.smk"
include: "rules/glyphs.smk"
include: "rules/ingest.smk"
include: "rules/vines.smk"
include: "rules/features.smk"
include: "rules/flight_plans.smk"
include: "rules/hourglass.smk"
include: "rules/validate.smk"
include: "rules/assemble.smk"
include: "rules/analyse.smk"
include: "rules/report.smk"
include: "rules/publish.smk"
