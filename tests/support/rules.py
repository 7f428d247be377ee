"""The workflow's own rules, read once, and the jobs that they give for a result folder."""

import os
import signal
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import NamedTuple

from snakemake.api import SnakemakeApi
from snakemake.io import is_flagged
from snakemake.settings.types import ConfigSettings, ResourceSettings

from hourglass.base.result_folder import LISTING, RECORD
from hourglass.pipeline.runner.wiring import part_of
from hourglass.pipeline.runner.worker_messages import Order
from hourglass.settings.load import workflow_root


class Job(NamedTuple):
    order: Order
    is_kept: bool  # Its outputs are tables that are named by a digest, and are there.


@cache
def workflow():
    config = {"datasets": [{"name": "shapes", "input": "shapes"}], "results": "."}
    hangup = signal.getsignal(signal.SIGHUP)
    with TemporaryDirectory() as folder, SnakemakeApi() as api:
        snakefile = workflow_root() / "workflow" / "command.smk"
        parsed = api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config=config),
            snakefile=snakefile,
            workdir=Path(folder),
        )._workflow
    signal.signal(signal.SIGHUP, hangup)
    return parsed


def runs():
    return workflow().globals["RUNS"]


def stage_rules():
    """Return the names of those that run a stage on a data set, in the order of the Snakefile."""
    return [rule.name for rule in workflow().rules if rule.log and rule.name != "glyphs"]


def point_at(out, settings):
    """Let the rules' input functions see this folder, as they would in a job's own Snakemake."""
    nothing = lambda _: None  # noqa: E731
    listed = SimpleNamespace(output=SimpleNamespace(listing=out / LISTING))
    runs().datasets = {"shapes": settings}
    runs().plans.clear()
    runs().checkpoints = SimpleNamespace(read=SimpleNamespace(get=lambda: listed))
    runs().snakemake = SimpleNamespace(
        is_main_process=False, prefixed=out.joinpath, force=nothing, pass_checkpoint=nothing
    )


def expanded(item, wildcards):
    if isinstance(item, list):
        return [expanded(each, wildcards) for each in item]
    if not isinstance(item, str):
        return item(wildcards)
    if item.is_callable():
        return item._file.callable(wildcards)
    return str(item.apply_wildcards(wildcards))


def files_in(items, wildcards):
    groups = (expanded(item, wildcards) for item in items)
    return [file for group in groups for file in ([group] if isinstance(group, str) else group)]


def wildcards_of(name):
    """Walk back from the run's record, as Snakemake does. Return those of each of a rule's jobs."""
    rules = [workflow().get_rule(each) for each in stage_rules()]
    jobs = []
    waiting = [RECORD]
    seen = set()
    while waiting:
        if (file := waiting.pop(0)) in seen:
            continue
        (rule,) = (rule for rule in rules if rule.is_producer(file))
        wildcards = rule.get_wildcards(file)
        seen.update(files_in(rule.output, wildcards))
        waiting += files_in(rule.input, wildcards)
        if rule.name == name:
            jobs.append(wildcards)
    return sorted(jobs, key=part_of)


def jobs_of(name, out, settings, threads):
    point_at(out, settings)
    rule = workflow().get_rule(name)
    jobs = []
    for wildcards in [{}] if name == "read" else wildcards_of(name):
        paths = {}
        for key, item in [*rule.input.items(), *rule.output.items()]:
            files = expanded(item, wildcards)
            paths[key] = (
                str(out / files) if isinstance(files, str) else [str(out / f) for f in files]
            )
        job = runs().params, part_of(wildcards), threads, str(out), os.getcwd()
        is_table = bool(wildcards) and not any(is_flagged(file, "temp") for file in rule.output)
        is_there = all((out / file).exists() for file in files_in(rule.output, wildcards))
        jobs.append(Job(Order(name, paths, settings, *job, log=""), is_table and is_there))
    return jobs
