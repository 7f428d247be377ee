rule publish:
    """Replace the results of an earlier run, all at once, now that every new one is made."""
    input:
        LISTING,
        finished=RUNS.staged_results,
    output:
        # Snakemake deletes a job's outputs before it starts, so the rest are declared below.
        record=update(OUT / "run.json"),
    log:
        OUT / "logs/publish/hourglass.log",
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        run_stage("publish", input, output, wildcards, threads, log)


rule result:
    """Let a target, or a rule of your own, ask for any table by its name."""
    input:
        RUNS.published_record,
    output:
        OUT / "{result}",
    wildcard_constraints:
        result="|".join(map(re.escape, [names.VERDICT, *names.RESULT_TABLES, *names.FOR_REPEATING])),
    localrule: True


rule result_to_show:
    """Likewise for the report and the figures, which `snakemake --report` collects."""
    input:
        RUNS.published_record,
    output:
        report(OUT / "{result}", category=RUNS.name_of, labels={"file": "{result}"}),
    wildcard_constraints:
        result="|".join(map(re.escape, [names.REPORT, *names.FIGURE_FILES])),
    localrule: True
