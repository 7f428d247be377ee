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

from hourglass.base.result_folder import RECORD
from hourglass.pipeline.runner.wiring import part_of
from hourglass.pipeline.runner.worker_messages import Order
from hourglass.settings.load import workflow_root


class Job(NamedTuple):
    order: Order
    tables: list[Path]  # its outputs, if they are named by a digest and kept from run to run

    @property
    def is_kept(self):
        return bool(self.tables) and all(map(Path.exists, self.tables))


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
    runs().datasets = {"shapes": settings}
    runs().plans.clear()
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


def producer_of(file):
    rules = map(workflow().get_rule, stage_rules())
    (rule,) = (rule for rule in rules if rule.is_producer(file))
    return rule


def walk():
    """Go back from the run's record, as Snakemake does. Yield each job's rule and wildcards."""
    waiting = [RECORD]
    seen = set()
    while waiting:
        if (file := waiting.pop(0)) in seen:
            continue
        rule = producer_of(file)
        wildcards = rule.get_wildcards(file)
        seen.update(files_in(rule.output, wildcards))
        waiting += files_in(rule.input, wildcards)
        yield rule, wildcards


def edges_of(out, settings):
    """Return the pairs of rules of which the second reads a file of the first."""
    point_at(out, settings)
    return {
        (producer_of(file).name, rule.name)
        for rule, wildcards in walk()
        for file in files_in(rule.input, wildcards)
    }


def job_of(rule, wildcards, out, settings, threads):
    paths = {}
    for key, item in [*rule.input.items(), *rule.output.items()]:
        files = expanded(item, wildcards)
        paths[key] = str(out / files) if isinstance(files, str) else [str(out / f) for f in files]
    rest = runs().params, part_of(wildcards), threads, str(out), os.getcwd()
    is_table = bool(wildcards) and not any(is_flagged(file, "temp") for file in rule.output)
    tables = [out / file for file in files_in(rule.output, wildcards) if is_table]
    return Job(Order(rule.name, paths, settings, *rest, log=""), tables)


def reading_job(out, settings, threads):
    point_at(out, settings)
    return job_of(workflow().get_rule("read"), {}, out, settings, threads)


def all_jobs(out, settings, threads):
    """The shapes must have been read."""
    point_at(out, settings)
    jobs = [job_of(rule, wildcards, out, settings, threads) for rule, wildcards in walk()]
    return sorted(jobs, key=lambda job: job.order.part)
