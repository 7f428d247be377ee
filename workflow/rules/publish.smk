rule publish:
    """Replace the results of an earlier run, all at once, now that every new one is made."""
    input:
        listing=LISTING,
        finished=RUNS.to_publish,
    output:
        # Snakemake deletes a job's outputs before it starts, so the rest are declared below.
        record=update(RUNS.path(names.RECORD)),
    log:
        RUNS.log("publish"),
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        RUNS.start("hourglass.pipeline.stages.publish", input, output, wildcards, threads, log)


rule result:
    """Let a target, or a rule of your own, ask for any result by its name."""
    input:
        RUNS.to_result,
    output:
        RUNS.path("{result}"),
    wildcard_constraints:
        result="|".join(re.escape(name) for name in names.RESULTS if name != names.RECORD),
    localrule: True
