"""The command that a job's log begins with, which runs that job without Snakemake."""

import json
import os
import shlex
import shutil
import sys
from argparse import ArgumentParser
from dataclasses import asdict
from inspect import signature
from pathlib import Path

from hourglass.base.result_folder import FIGURES, published
from hourglass.errors import InputError
from hourglass.pipeline.job import locks
from hourglass.pipeline.plan.keys import current_listing
from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.runner.worker_messages import Order, stage_function
from hourglass.settings.load import dataset_settings, defaults, schema
from hourglass.store.ownership import check_folder
from hourglass.store.results import holds

MODULE = "hourglass.pipeline.runner.by_hand"


def command_for(order: Order) -> str:
    usual = defaults(schema()["$defs"]["settings"])
    # By their text, since 0 and 0.0 have different digests.
    changed = {k: v for k, v in asdict(order.settings).items() if repr(v) != repr(usual.get(k))}
    options = {"results": order.folder, "part": order.part, "threads": order.threads}
    options |= {"settings": json.dumps(changed), "params": json.dumps(order.params)}
    words = [f"--{name}={value}" for name, value in options.items()]
    for name, paths in order.paths.items():
        words += [f"--{name}={path}" for path in ([paths] if isinstance(paths, str) else paths)]
    command = shlex.join([sys.executable, "-P", "-m", MODULE, order.stage, *words])
    return f"cd {shlex.quote(order.working_folder)} && {command}"


def order_from(stage: str, words: list[str]) -> Order:
    """A stage's files are the parameters of its `run`, after the job."""
    _, *files = signature(stage_function(stage), eval_str=True).parameters.values()
    parser = ArgumentParser(f"{MODULE} {stage}", allow_abbrev=False)
    for name in ("results", "part", "threads", "settings", "params"):
        parser.add_argument(f"--{name}", required=True)
    for file in files:
        if file.annotation is Path:
            parser.add_argument(f"--{file.name}", required=True)
        else:
            parser.add_argument(f"--{file.name}", action="append", default=[])
    given = parser.parse_args(words)
    (settings,) = dataset_settings({"datasets": [json.loads(given.settings)]}).values()
    paths = {file.name: getattr(given, file.name) for file in files}
    job = json.loads(given.params), given.part, int(given.threads), given.results
    return Order(stage, paths, settings, *job, working_folder=os.getcwd(), log="")


def make_ready(order: Order) -> None:
    """Refuse a job whose output would have a wrong digest, and bring back its staged inputs."""
    folder = Path(order.folder)
    listing = current_listing(folder, order.settings, may_fail=order.stage.startswith("validate"))
    plan = Plan(listing, order.settings) if listing else None
    if not plan or order.part not in ("", *plan.parts()):
        raise InputError(
            f"{folder.absolute()}: its input, settings or code have changed since this command was "
            "logged, or a validation has failed. Run again, and take the command from the new log."
        )
    # Snakemake removes a staged result once it is published.
    if holds(folder, plan.run) and (order.part == plan.run or order.stage == "publish"):
        check_folder(folder)  # An edited result must not pass for ours.
        (folder / plan.staged / FIGURES).mkdir(parents=True, exist_ok=True)
        for name in published(folder):
            shutil.copyfile(folder / name, folder / plan.staged / name)


if __name__ == "__main__":
    try:
        order = order_from(sys.argv[1], sys.argv[2:])
        locks.hold(Path(order.folder))
        if order.stage not in ("glyphs", "read"):
            make_ready(order)
        order.run()
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")
